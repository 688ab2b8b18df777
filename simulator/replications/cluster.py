"""Replications on a Dask cluster. Workers need binmate installed, and none of the user's files."""

import logging
import pickle
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from simulator.errors import InputError, RunError
from simulator.line.model import LineModel
from simulator.replications.work import Finished, Task, failure, pack
from simulator.version import RULES, __version__

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60  # that a cluster may be without workers
_LOOK_SECONDS = 3  # without a result, before a look at whether any worker is left
_TASKS_PER_THREAD = 4  # in flight, so that the coordinator's memory does not grow with the study

_log = logging.getLogger("binmate")


class ClusterRunner:
    def __init__(self, models: Sequence[LineModel], address: str):
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. Install binmate with it: pip install ".[cluster]".'
            ) from None
        self._distributed, self._address = distributed, address
        self._packed = lru_cache(maxsize=4)(lambda design: pack(models[design]))
        self._objection, self._attempt = _for_workers(__version__, RULES)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"--scheduler: no Dask scheduler answers at {address} ({error}). "
                "Start one with `dask scheduler`."
            ) from None
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def run(self, tasks: Iterable[Task], count: int) -> Generator[Finished, None, None]:
        client, waiting = self._client, iter(tasks)
        in_flight: dict[Any, Task] = {}
        arrivals: SimpleQueue[Any] = SimpleQueue()

        # A model is sent as a task, not scattered: the scheduler can then make it again if the
        # worker that holds it dies.
        @lru_cache(maxsize=4)
        def model(design: int) -> Any:
            return client.submit(bytes, self._packed(design), pure=False)

        room = 1
        try:
            for done in range(count):
                if done % room == 0:  # workers come and go
                    room = _TASKS_PER_THREAD * max(sum(client.nthreads().values()), 1)
                for task in islice(waiting, max(room - len(in_flight), 0)):
                    work = model(task.design), pickle.dumps(task)
                    future = client.submit(self._attempt, *work, pure=False)
                    in_flight[future] = task
                    future.add_done_callback(arrivals.put)
                future = self._while_workers_last(arrivals.get)
                yield self._collect(future, in_flight.pop(future))
        except (CancelledError, OSError, self._distributed.client.ClosedClientError):
            raise RunError(f"The scheduler at {self._address} has gone away.") from None

    def close(self) -> None:
        self._client.close()

    def _collect(self, future: Any, task: Task) -> Finished:
        if future.status == "error":  # it killed several workers in a row
            return failure(task, future.exception())
        # This too can wait: a result that is lost with its worker must be made again.
        finished: Finished | str = self._while_workers_last(future.result)
        if isinstance(finished, str):
            raise RunError(f"--scheduler: {finished} It joined during the run. Stop it.")
        return finished

    def _while_workers_last(self, wait: Callable[..., Any]) -> Any:
        while True:
            with suppress(Empty, TimeoutError):
                return wait(timeout=_LOOK_SECONDS)
            if not self._has_workers():
                raise RunError(
                    f"The workers of {self._address} are all gone. Start some with `dask worker`."
                )

    def _has_workers(self) -> bool:
        """Waits a while for one, since a cluster may be starting or replacing them."""
        if self._client.nthreads():
            return True
        _log.warning("%s has no workers. Waiting %g s for one.", self._address, _WORKER_SECONDS)
        deadline = time.monotonic() + _WORKER_SECONDS
        while time.monotonic() < deadline:
            time.sleep(0.1)
            if self._client.nthreads():
                return True
        return False

    def _check_workers(self) -> None:
        if not self._has_workers():
            raise InputError(
                f"--scheduler: {self._address} has no workers. Start some with `dask worker`."
            )
        for objection in filter(None, self._client.run(self._objection).values()):
            raise InputError(f"--scheduler: {objection}")


def _for_workers(version: str, rules: int) -> tuple[Callable[..., str], Callable[..., Any]]:
    """Local functions travel by value, so they also run on a worker with another binmate or none.

    Every task checks its worker, because workers can join at any time.
    """

    def objection(worker: str) -> str:
        try:
            from simulator import version as theirs
        except ImportError:
            return f"worker {worker} has no binmate; it needs binmate {version}."
        if theirs.__version__ != version:
            return f"worker {worker} has binmate {theirs.__version__}; it needs binmate {version}."
        if rules != theirs.RULES:
            return f"worker {worker} has a build of binmate {version} that computes by other rules."
        return ""

    def check(dask_worker: Any) -> str:
        return objection(dask_worker.address)

    def attempt(packed: bytes, task: bytes) -> Any:
        from distributed import get_worker

        if found := objection(get_worker().address):
            return found
        from simulator.replications import work

        return work.attempt_packed(packed, pickle.loads(task))

    return check, attempt
