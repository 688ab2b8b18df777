"""What the line costs over SimPy itself, and how that grows with the length of the run."""

from collections.abc import Callable, Iterator
from functools import partial

import binmate
from benchmarks.harness import Figure, in_new_process, median_seconds
from benchmarks.yardsticks import ASSEMBLY, BATCH, BINS, CYCLE, SD, TOLERANCE, bare, textbook
from simulator.line.build import LineBuilder
from simulator.line.simulate import simulate

PARTS = 100_000


def line(parts: int, replication: int = 2, **process: object) -> Callable[[], object]:
    """The first replication also counts the stock in the bins, for the report."""
    component = {
        "tolerance": [-TOLERANCE, TOLERANCE],
        "size": {"distribution": "normal", "mean": 0, "sd": SD},
        "cycle_time": CYCLE,
        **process,
    }
    scenario = binmate.Scenario(
        unit="um",
        components={"hole": component, "shaft": component | {"coefficient": -1}},
        assembly={"cycle_time": ASSEMBLY},
        binning={"bins": BINS},
        matching={"method": "exact", "batch_size": BATCH},
        run={"quantity": parts},
    )
    return partial(simulate, LineBuilder().build(scenario).model, replication)


def run_once(parts: int) -> None:
    line(parts)()


def measure() -> Iterator[Figure]:
    works = partial(bare, PARTS), line(PARTS), line(PARTS, 1), partial(textbook, PARTS)
    floor, ours, watched, plain = median_seconds(*works, rounds=15)
    detail = f"{ours:.2f} s against {floor:.2f} s for {PARTS:,} assemblies"
    yield Figure("the line over bare SimPy", ours / floor, "×", at_most=2, detail=detail)
    yield Figure("the same in the replication that the report plots", watched / floor, "×")
    yield Figure("the textbook line over bare SimPy", plain / floor, "×")

    # The short run is made ten times over, so that a busy spell weighs on both alike.
    short = line(PARTS)
    tenfold, long = median_seconds(lambda: [short() for _ in range(10)], line(10 * PARTS))
    yield Figure("ten times the run length: time", 10 * long / tenfold, "×", at_most=11)
    small, large = (in_new_process(run_once, parts)[1] for parts in (PARTS, 10 * PARTS))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    yield Figure("ten times the run length: memory", large / small, "×", at_most=1.3, detail=detail)
