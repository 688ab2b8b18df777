"""The layout's rules, and the names that are promised for ever."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import binmate
from tests.support import ROOT, write

LAYERS = ["scenarios", "binmate", "analysis", "simulator"]
RELEASED = """
    Assembly BatchView BinmateError Binning Compare CompareResult Component Costs FitResult
    GradedComponent Group InputError Matching PlanResult Run RunError RunResult Scenario StockView
    __version__ compare copy_example event_log examples fit load plan read_results register_method
    report run
"""


def imported_by(folder):
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(node.module)
    assert found
    return found | {name.partition(".")[0] for name in found}


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_run_one_way(layer):
    assert imported_by(layer).isdisjoint(LAYERS[: LAYERS.index(layer)])


def test_the_model_knows_nothing_of_plots_or_terminals():
    assert imported_by("simulator").isdisjoint({"matplotlib", "rich", "typer", "jinja2"})
    for pure in ("simulator/product", "simulator/matching"):
        assert not any(name.startswith(("simpy", "simulator.line")) for name in imported_by(pure))


def test_every_released_name_is_there():
    assert set(RELEASED.split()) <= set(binmate.__all__)
    assert all(hasattr(binmate, name) for name in binmate.__all__)


def test_help_loads_no_heavy_library():
    done = python("-X", "importtime", "-m", "binmate", "--help")
    assert "compare" in done.stdout
    assert "numpy" not in done.stderr


def test_a_users_script_may_be_named_analysis():
    Path("scenarios").mkdir()
    write("scenarios/__init__.py", "raise SystemExit('not this one')")
    script = """
import sys
import binmate

if __name__ == "__main__":
    result = binmate.run("gearbox", settings={"matching.method": "exact"}, replications=2, jobs=1)
    import analysis
    print(result.summary["mean"].assemblies, hasattr(analysis, "binmate"), "numba" in sys.modules)
"""
    assert python(write("analysis.py", script)).stdout == "1000.0 True False\n"
