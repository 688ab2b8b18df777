"""Replications on a Dask cluster. Workers need binmate installed, and none of the user's files."""

from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import CancelledError
from functools import lru_cache
from itertools import islice
from typing import Any

from simulator.errors import InputError, RunError
from simulator.line.model import LineModel
from simulator.replications.work import Finished, Task, attempt_packed, failure, pack
from simulator.version import __version__

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_TASKS_PER_THREAD = 4  # in flight, so that the coordinator's memory does not grow with the study


class ClusterRunner:
    def __init__(self, models: Sequence[LineModel], address: str):
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. Install binmate with it: pip install ".[cluster]".'
            ) from None
        self._distributed, self._models, self._address = distributed, models, address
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
        arrivals = self._distributed.as_completed(loop=client.loop)

        # A model is sent as a task, not scattered: the scheduler can then make it again if the
        # worker that holds it dies.
        @lru_cache(maxsize=4)
        def model(design: int) -> Any:
            return client.submit(bytes, pack(self._models[design]), pure=False)

        def top_up(room: int) -> None:
            for task in islice(waiting, max(room - len(in_flight), 0)):
                future = client.submit(attempt_packed, model(task.design), task, pure=False)
                in_flight[future] = task
                arrivals.add(future)

        try:
            top_up(room := self._room())
            for done, future in enumerate(arrivals, 1):
                yield self._collect(future, in_flight.pop(future))
                room = self._room() if done % room == 0 else room  # workers come and go
                top_up(room)
        except (CancelledError, OSError, self._distributed.client.ClosedClientError):
            raise RunError(f"The scheduler at {self._address} has gone away.") from None

    def close(self) -> None:
        self._client.close()

    def _room(self) -> int:
        return _TASKS_PER_THREAD * max(int(sum(self._client.nthreads().values())), 1)

    def _collect(self, future: Any, task: Task) -> Finished:
        if future.status == "error":  # it killed several workers in a row
            return failure(task, future.exception())
        finished: Finished = future.result()
        return finished

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"--scheduler: {self._address} has no workers. Start some with `dask worker`."
            ) from None

        def installed() -> str:  # local, so that it travels by value to a worker without binmate
            try:
                from simulator.version import __version__ as theirs
            except ImportError:
                return "no binmate"
            return f"binmate {theirs}"

        for worker, found in self._client.run(installed).items():
            if found != f"binmate {__version__}":
                raise InputError(
                    f"--scheduler: worker {worker} has {found}; it needs binmate {__version__}."
                )
