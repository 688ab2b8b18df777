import compileall
import gc
import json
import shlex

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from binmate.cli.commands import app
from simulator.matching import registry
from tests.support import ROOT

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart(session):
    """Many tests start a Python of their own, which may be set to keep no bytecode."""
    if not hasattr(session.config, "workerinput"):
        for package in ("simulator", "analysis", "binmate"):
            compileall.compile_dir(ROOT / package, quiet=2)


def pytest_collection_finish():
    """As the command line does: the collector need not search what was loaded, again and again."""
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _own_methods(monkeypatch):
    """A method that one test registers is unknown to the next."""
    monkeypatch.setattr(registry, "_methods", dict(registry._methods))


@pytest.fixture
def cli():
    """Run a command line in this process, and check its exit code."""

    def invoke(line, code=0):
        result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke


@pytest.fixture
def cli_json(cli):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return lambda line: json.loads(cli(f"{line} --json").stdout, parse_constant=refuse)
