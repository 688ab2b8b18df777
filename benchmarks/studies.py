"""A long study on one core and on two, and the coordinator's memory as a study grows."""

import tempfile
from collections.abc import Iterator

from joblib.externals.loky import get_reusable_executor

import binmate
from benchmarks.harness import Figure, command, in_new_process, median_seconds

LONG_STUDY = ("compare", "tool-wear", "--replications=250", "--no-report")
REPLICATIONS = 1000


def coordinate(replications: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        binmate.compare(
            "small-bins",
            settings={"run.quantity": 60},
            replications=replications,
            jobs=2,
            out=folder,
        )
    get_reusable_executor(2).shutdown()  # or this process would wait minutes for its idle workers


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        runs = (command(folder, *LONG_STUDY, f"--jobs={jobs}") for jobs in (1, 2))
        one, two = median_seconds(*runs, rounds=1)
    detail = f"{two:.0f} s against {one:.0f} s"
    yield Figure("two cores, times as fast as one", one / two, "×", at_least=1.7, detail=detail)

    small, large = (in_new_process(coordinate, n)[1] for n in (REPLICATIONS, 10 * REPLICATIONS))
    detail = f"{large:.0f} MB against {small:.0f} MB"
    what = "ten times the replications: the coordinator's memory"
    yield Figure(what, large / small, "×", at_most=1.3, detail=detail)
