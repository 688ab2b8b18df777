"""What the line costs over SimPy itself, and how that grows with the length of the run."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import binmate
from benchmarks.harness import Figure, in_new_process, median_ratio
from benchmarks.yardsticks import ASSEMBLY, BATCH, BINS, CYCLE, SD, TOLERANCE, bare, textbook
from simulator.line.build import LineBuilder
from simulator.line.simulate import simulate

PARTS = 100_000
Settings = dict[str, Any]

# Its holes are larger than its shafts, so that leftovers pile up for as long as it runs.
MISMATCHED = {"components.hole.size.mean": 2, "matching.batch_size": 50, "assembly.limits": [-3, 3]}


def line(
    parts: int, settings: Settings | None = None, replication: int = 2, **process: object
) -> Callable[[], object]:
    """The first replication also records the stock and the replay, for the report."""
    component = {
        "tolerance": [-TOLERANCE, TOLERANCE],
        "size": {"distribution": "normal", "mean": 0, "sd": SD},
        "cycle_time": CYCLE,
    } | process
    scenario = binmate.Scenario(
        unit="um",
        components={"hole": component, "shaft": component | {"coefficient": -1}},
        assembly={"cycle_time": ASSEMBLY},
        binning={"bins": BINS},
        matching={"method": "exact", "batch_size": BATCH},
        run={"quantity": parts},
    )
    model = LineBuilder().build(scenario.with_settings(settings or {})).model
    return partial(simulate, replace(model, replayed=True), replication)


def run_once(parts: int, settings: Settings | None = None) -> None:
    line(parts, settings)()


def tenfold_time(parts: int, settings: Settings | None = None, rounds: int = 5) -> float:
    """The short run is made ten times over, so that a busy spell weighs on both alike."""
    short, long = line(parts, settings), line(10 * parts, settings)
    return 10 * median_ratio(long, lambda: [short() for _ in range(10)], rounds)[0]


def tenfold_memory(what: str, parts: int, settings: Settings | None = None) -> Figure:
    small, large = (in_new_process(run_once, own, settings)[1] for own in (parts, 10 * parts))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    return Figure(what, large / small, "×", at_most=1.3, detail=detail)


def measure() -> Iterator[Figure]:
    for what, work, rounds, most in (
        ("the line over bare SimPy", line(PARTS), 21, 2.5),
        ("the same in the replication that the report shows", line(PARTS, None, 1), 9, None),
        ("the textbook line over bare SimPy", partial(textbook, PARTS), 5, None),
    ):
        ratio, detail = median_ratio(work, partial(bare, PARTS), rounds)
        yield Figure(what, ratio, "×", at_most=most, detail=detail)
    yield Figure("ten times the run length: time", tenfold_time(PARTS), "×", at_most=11)
    yield tenfold_memory("ten times the run length: memory", PARTS)
    for method, select_by in (("same-bin", "bin"), ("max-yield", "bin"), ("max-yield", "reading")):
        matching = {"matching.method": method, "matching.select_by": select_by}
        ratio = tenfold_time(5_000, MISMATCHED | matching, rounds=3)
        yield Figure(
            f"the same, keeping leftovers: {method} by {select_by}", ratio, "×", at_most=13
        )
