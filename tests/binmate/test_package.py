"""The public names, and how they are found."""

import subprocess
import sys
from pathlib import Path

import binmate
from binmate._lookup import _homes
from tests.support import write


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=True)


def test_every_public_name_has_a_home():
    assert sorted(binmate.__all__) == sorted(_homes())
    assert all(hasattr(binmate, name) for name in binmate.__all__)


def test_a_users_script_may_be_named_analysis():
    Path("scenarios").mkdir()
    write("scenarios/__init__.py", "raise SystemExit('not this one')")
    script = """
import sys
import binmate

if __name__ == "__main__":
    result = binmate.run("gearbox", settings={"matching.method": "exact"}, replications=2, jobs=1)
    import analysis
    stored = binmate.plan("empirical", settings={"matching.method": "fifo"}, out="out")
    same = type(binmate.read_results("out")) is type(stored) is binmate.PlanResult
    print(result.summary["mean"].assemblies, hasattr(sys.modules["analysis"], "binmate"), same)
"""
    assert python(write("analysis.py", script)).stdout == "1000.0 True True\n"
