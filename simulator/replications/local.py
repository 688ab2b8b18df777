"""Replications on this computer's cores."""

import os
import time
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from functools import lru_cache

from simulator.deferred import Deferred
from simulator.errors import RunError
from simulator.line.model import LineModel
from simulator.replications.lifeline import follow
from simulator.replications.work import Finished, Task, attempt, attempt_packed, pack

joblib = Deferred("joblib")

_WORTH_WORKERS = 4.0  # seconds of work left; starting workers takes about half that
_TRIAL = 1.0  # seconds of work from which the rest is estimated


def cores() -> int:
    return int(joblib.cpu_count())


class LocalRunner:
    """With `jobs` left open, short work stays in this process. Results are the same either way."""

    def __init__(self, models: Sequence[LineModel], jobs: int | None):
        self._models = models
        self._jobs = jobs
        self._undecided = jobs is None
        self._packed = lru_cache(maxsize=4)(lambda design: pack(models[design]))

    def run(self, tasks: Iterable[Task], count: int) -> Generator[Finished, None, None]:
        waiting = iter(tasks)
        if self._jobs == 1 or (self._undecided and count == 1):
            yield from (attempt(self._models[task.design], task) for task in waiting)
            return
        if self._undecided and _is_light(self._models):
            yield from self._while_quick(waiting, count)
            if self._undecided:
                return
        yield from self._in_workers(waiting)

    def close(self) -> None:
        """joblib keeps its workers for the next call, and ends them when the program does."""

    def _while_quick(self, waiting: Iterator[Task], count: int) -> Iterator[Finished]:
        started = time.monotonic()
        for done, task in enumerate(waiting):
            yield attempt(self._models[task.design], task)
            if done == 0:
                started = time.monotonic()  # the first also pays for imports and compilation
                continue
            spent = time.monotonic() - started
            if spent > _TRIAL and spent / done * (count - done - 1) > _WORTH_WORKERS:
                self._undecided = False
                return

    def _in_workers(self, waiting: Iterator[Task]) -> Iterator[Finished]:
        if not self._jobs and cores() == 1:
            yield from (attempt(self._models[task.design], task) for task in waiting)
            return
        parallel = joblib.Parallel(
            self._jobs or -1,
            "loky",
            return_as="generator_unordered",
            max_nbytes=None,
            initializer=follow,
            initargs=(os.getpid(),),
        )
        results = parallel(
            joblib.delayed(attempt_packed)(self._packed(task.design), task) for task in waiting
        )
        try:
            for finished in results:  # noqa: UP028 - closing is done below, without the warning
                yield finished
        except BrokenExecutor:
            raise RunError(
                "A worker process died, perhaps for want of memory. Try fewer --jobs."
            ) from None
        finally:
            with warnings.catch_warnings(action="ignore"):  # joblib warns of the cancelled tasks
                results.close()


def _is_light(models: Sequence[LineModel]) -> bool:
    """Whether a replication is likely to be over before workers could be started."""
    return all(
        supply.parts_per_machine(model.run) * supply.machines <= 20_000
        for model in models
        for supply in model.supplies
    )
