import runpy
from pathlib import Path

import numba
import pytest

from tests.support import write

MODULE = """
from simulator.matching.compiled import compiled

@compiled
def twice(x):
    return 2 * x
"""


@pytest.mark.parametrize("writable", [True, False])
def test_code_is_compiled_whether_or_not_it_can_be_cached(writable, monkeypatch):
    """A file in the place of a folder stops even root from writing there."""
    if not writable:
        write("__pycache__", "")
    home = str(Path(write("home", "")).absolute())
    for variable in ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, home)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    twice = runpy.run_path(str(Path(write("loop.py", MODULE)).absolute()))["twice"]
    assert twice(21) == 42
    assert twice.signatures
    assert any(Path().rglob("*.nbi")) == writable


def test_a_cache_that_fails_after_it_was_found_does_not_stop_the_work(monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    twice = runpy.run_path(str(Path(write("loop.py", MODULE)).absolute()))["twice"]
    Path("__pycache__").rmdir()
    write("__pycache__", "")
    assert twice(21) == 42
