"""What the loops that Numba compiles have in common. Importing this loads Numba."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np
from numba import njit

from simulator.arrays import Floats
from simulator.product.fit import Fit
from simulator.units import SAME

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """The function in machine code, which is kept for later runs if any folder can be written."""
    try:
        dispatcher = njit(cache=True)(function)
    except RuntimeError:  # both the installation and the home folder are read-only
        return cast(_Function, njit(function))
    # Numba has no setting for this: a cache on a full disk would stop the work.
    cache = getattr(dispatcher, "_cache", None)
    for step in ("load_overload", "save_overload"):
        if hasattr(cache, step):
            setattr(cache, step, partial(_if_the_disk_allows, getattr(cache, step)))
    return cast(_Function, dispatcher)


def _if_the_disk_allows(step: Callable[..., Any], *arguments: Any) -> Any:
    with suppress(OSError):
        return step(*arguments)


class Charts(NamedTuple):
    """`Fit.select` as tables of fits × grades, in order of the machined stack-up."""

    ends: Floats  # the machined stack-up up to which a grade is chosen; the last is infinite
    adds: Floats  # what that grade adds; 0 in a fit without grades


@lru_cache(maxsize=16)
def charts_of(fits: tuple[Fit, ...]) -> Charts:
    shape = len(fits), max(len(fit.grades.sizes) if fit.grades else 1 for fit in fits)
    charts = Charts(np.full(shape, np.inf), np.zeros(shape))
    for fit, ends, adds in zip(fits, *charts, strict=True):
        if (grades := fit.grades) is not None and fit.target is not None:
            own = np.sort(grades.coefficient * grades.middles)[::-1]
            tie = grades.coefficient * (SAME if grades.tie_up else -SAME)
            ends[: len(own) - 1] = fit.target - (own[:-1] + own[1:]) / 2 + tie
            adds[: len(own)], adds[len(own) :] = own, own[-1]
    return charts


@compiled
def grade_at(ends: Floats, fit: int, machined: float) -> int:
    """The column of `Charts` that a machined stack-up falls in."""
    low, high = 0, ends.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        if ends[fit, middle] < machined:
            low = middle + 1
        else:
            high = middle
    return low
