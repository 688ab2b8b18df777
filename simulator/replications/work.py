"""One unit of work, and how a model is packed to travel to a worker."""

import sys
from collections.abc import Generator, Iterable
from functools import lru_cache, partial
from typing import Any, NamedTuple, Protocol

import cloudpickle

from simulator.errors import BinmateError, InputError
from simulator.line.model import LineModel
from simulator.line.simulate import simulate
from simulator.matching import custom
from simulator.outcomes.records import Outcome


class Task(Protocol):
    """Work on one of a runner's models: a replication, or a step of a search."""

    @property
    def design(self) -> int: ...

    def do(self, model: LineModel) -> Any: ...


class Replication(NamedTuple):
    design: int  # from 0
    number: int  # from 1

    def do(self, model: LineModel) -> Outcome:
        return simulate(model, self.number)


class Finished(NamedTuple):
    task: Any
    outcome: Any  # what the task's `do` gave; None if it failed
    error: str = ""


class Runner(Protocol):
    def run(self, tasks: Iterable[Task], count: int) -> Generator[Finished, None, None]:
        """The results of these `count` tasks, in any order."""

    def close(self) -> None: ...


def attempt(model: LineModel, task: Task) -> Finished:
    """A task that fails must not take the others with it."""
    try:
        return Finished(task, task.do(model))
    except Exception as error:
        return failure(task, error)


def failure(task: Task, error: BaseException) -> Finished:
    explained = isinstance(error, BinmateError)
    return Finished(task, None, str(error) if explained else f"{type(error).__name__}: {error}")


def pack(model: LineModel) -> bytes:
    """The model with its measured data, and with the code of a user's own method."""
    method = model.method
    solve = method.solve
    function = solve.args[0] if isinstance(solve, partial) and solve.func is custom.solve else None
    # A worker on another machine cannot import the user's module, so it goes by value.
    module = sys.modules.get(getattr(function, "__module__", ""))
    by_value = (
        module is not None and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    )
    if by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(model))
    except Exception as error:
        raise InputError(
            f'Method "{method.name}" cannot be sent to other processes ({error}). Let it use no '
            "open file, lock or connection, or run with jobs=1."
        ) from error
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(module)


def attempt_packed(packed: bytes, task: Task) -> Finished:
    try:
        model = _unpack(packed)
    except Exception as error:
        return failure(task, error)
    return attempt(model, task)


_unpack = lru_cache(maxsize=4)(cloudpickle.loads)
