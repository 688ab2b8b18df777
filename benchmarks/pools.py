"""A part at a time: its cost beside the textbook line, and as the pool and the run grow."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Figure, median_ratio
from benchmarks.line import Settings, line, tenfold_memory
from benchmarks.yardsticks import textbook

PARTS = 30_000


def station(method: str, select_by: str, pool: int) -> Settings:
    matching = {"method": method, "select_by": select_by, "pool": pool}
    return {"matching": matching, "assembly.limits": [-3, 3]}


def measure() -> Iterator[Figure]:
    for method in ("best-fit", "oldest-fit", "densest-fit"):
        for select_by in ("reading", "bin"):
            small, large = (line(PARTS, station(method, select_by, pool)) for pool in (30, 3000))
            what = f"{method} by {select_by}, pool of"
            ratio, _ = median_ratio(small, partial(textbook, PARTS), rounds=9)
            yield Figure(f"{what} 30, over the textbook line", ratio, "×", at_most=1)
            ratio, _ = median_ratio(large, small, rounds=3)
            yield Figure(f"{what} 3,000, over that of 30", ratio, "×", at_most=2)
    settings = station("densest-fit", "reading", 30)
    yield tenfold_memory("ten times the run length: memory", PARTS, settings)
