"""A part at a time: its cost beside the textbook line, and as the pool and the run grow."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Figure, median_seconds
from benchmarks.line import Settings, line, tenfold_memory
from benchmarks.yardsticks import textbook

PARTS = 30_000


def station(method: str, select_by: str, pool: int) -> Settings:
    matching = {"method": method, "select_by": select_by, "pool": pool}
    return {"matching": matching, "assembly.limits": [-3, 3]}


def measure() -> Iterator[Figure]:
    for method in ("best-fit", "oldest-fit", "densest-fit"):
        for select_by in ("reading", "bin"):
            works = (line(PARTS, station(method, select_by, pool)) for pool in (30, 3000))
            plain, small, large = median_seconds(partial(textbook, PARTS), *works, rounds=3)
            what = f"{method} by {select_by}, pool of"
            yield Figure(f"{what} 30, over the textbook line", small / plain, "×", at_most=1)
            yield Figure(f"{what} 3,000, over that of 30", large / small, "×", at_most=2)
    settings = station("densest-fit", "reading", 30)
    yield tenfold_memory("ten times the run length: memory", PARTS, settings)
