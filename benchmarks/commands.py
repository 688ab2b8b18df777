"""How long the user waits, beside the time that Python takes to load the libraries alone."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.harness import Figure, command, median_ratio, median_seconds

# Each command, the imports that it is set beside, and how many times as long it may take.
TARGETS = (
    (
        "plan gearbox --set matching.method=exact --no-report",
        "numpy, highspy, pydantic, typer, rich, simpy",
        2.5,
    ),
    ("run gearbox", "numpy, pandas, scipy.stats, matplotlib", 2),
)


def importing(libraries: str) -> Callable[[], object]:
    return lambda: subprocess.run([sys.executable, "-c", f"import {libraries}"], check=True)


def measure() -> Iterator[Figure]:
    # As an installation does, and as the libraries are: Python may be set to keep no bytecode.
    for package in ("simulator", "analysis", "binmate"):
        compileall.compile_dir(Path(__file__).parent.parent / package, quiet=2)
    with tempfile.TemporaryDirectory() as folder:
        (asking,) = median_seconds(command(folder, "--help"))
        yield Figure("binmate --help", asking, "s", at_most=0.5)
        for line, libraries, most in TARGETS:
            whole = command(folder, *line.split())
            whole()  # compiles the GA, if that has not been done
            ratio, times = median_ratio(whole, importing(libraries), rounds=9)
            yield Figure(line, ratio, "×", at_most=most, detail=f"{times} to import {libraries}")
