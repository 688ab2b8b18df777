"""Three files of measured parts read, planned and written as CSV."""

import tempfile
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

import numpy as np

import binmate
from benchmarks.harness import Figure, command, median_seconds

NAMES = "abc"
COMPONENT = """
[components.{name}]
nominal = 20
tolerance = [0, 0.018]
stock.file = "{name}.csv"
"""


def stocked(folder: Path, parts: int) -> Path:
    """Synthetic readings to 0.1 µm. A few are out of tolerance, so the good totals differ."""
    rng = np.random.default_rng(0)
    folder.mkdir()
    for name in NAMES:
        sizes = rng.normal(20.009, 0.003, parts)
        rows = (f"{name.upper()}{number:07},{size:.4f}\n" for number, size in enumerate(sizes))
        (folder / f"{name}.csv").write_text("serial,size\n" + "".join(rows))
    scenario = folder / "stock.toml"
    scenario.write_text('unit = "mm"' + "".join(COMPONENT.format(name=name) for name in NAMES))
    return scenario


def planner(scenario: Path, method: str) -> Callable[[], object]:
    folders = (scenario.with_name(f"{method}-{number}") for number in count())
    settings = {"matching.method": method}
    return lambda: binmate.plan(scenario, settings=settings, out=next(folders), report=False)


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (stocked(Path(folder, str(n)), n) for n in (100_000, 1_000_000))
        for method in ("multistage-ga", "exact", "part-by-part"):
            few, many = median_seconds(planner(small, method), planner(large, method), rounds=3)
            yield Figure(f"{method}, 3 × 100,000 parts", few, "s", at_most=5)
            what = f"{method}, ten times the parts"
            yield Figure(what, many / few, "×", at_most=12, detail=f"{many:.1f} s")
        (whole,) = median_seconds(command(folder, "plan", str(small), "--no-report"), rounds=3)
        yield Figure("binmate plan --no-report, 3 × 100,000, with start-up", whole, "s", at_most=3)
