"""Each command, and each public name, loads what it uses. The times are in benchmarks/."""

import subprocess
import sys

import pytest

HEAVY = {
    *("numpy", "pydantic", "scipy", "scipy.stats", "scipy.optimize", "pandas", "matplotlib"),
    *("jinja2", "numba", "highspy", "simpy", "joblib", "distributed", "openpyxl"),
}
MODEL = {"numpy", "pydantic"}
LINE = {*MODEL, "simpy", "scipy", "highspy", "numba"}


def loaded_by(code):
    report = "import atexit, sys; atexit.register(lambda: print('\\n', *sys.modules))"
    line = [sys.executable, "-c", f"{report}\nimport binmate\n{code}"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    return HEAVY & set(done.stdout.splitlines()[-1].split())


@pytest.mark.parametrize(
    ("line", "needs"),
    [
        ("--help", set()),
        ("plan gearbox --set matching.method=exact --no-report", {*MODEL, "highspy"}),
        ("plan empirical --set matching.method=exact --no-report --no-xlsx", {*MODEL, "highspy"}),
        ("run gearbox --replications 2", {*LINE, "matplotlib", "jinja2"}),
    ],
)
def test_a_command_loads_no_more_than_it_needs(line, needs):
    assert loaded_by(f"from binmate.cli.commands import app\napp({line.split()})") <= needs


@pytest.mark.parametrize(
    ("code", "needs"),
    [
        ("binmate.__version__, binmate.InputError", set()),
        ("binmate.load('skewed'), binmate.register_method, binmate.read_results", MODEL),
    ],
)
def test_a_name_loads_no_more_than_it_needs(code, needs):
    assert loaded_by(code) == needs
