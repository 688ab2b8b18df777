"""Which parts to use, of a component that has some to spare.

`rest` is each assembly's stack-up without this component, descending. `own` is what each of its
parts would add, ascending. A choice is a place in `own` for each assembly.
"""

import heapq

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.units import SAME

Limits = tuple[float, float]

_BUDGET = 1_500_000  # parts that one choice may handle, over all its trials
_MIN_TRIALS = 8
_HALVINGS = 16


def narrowest(rest: Floats, own: Floats, limits: Limits = (-np.inf, np.inf)) -> Ints:
    """The choice with the least range, by branch and bound on its floor.

    It stays within `limits`, which some choice must be known to do.
    """
    best, floor, ceiling = _reach(rest, own, limits[0] - SAME / 2)
    width = ceiling - floor
    highest = -_reach(-rest[::-1], -own[::-1], -limits[1] - SAME / 2)[2]
    # Each entry: a bound on the range; floors above `low` up to `high`; the ceiling at `low`.
    open_floors = [(ceiling - highest, floor, highest, ceiling)]
    for _ in range(max(_BUDGET // (len(rest) + 2_000), _MIN_TRIALS)):
        if not open_floors or open_floors[0][0] >= width - SAME:
            break
        _, low, high, low_ceiling = heapq.heappop(open_floors)
        middle = (low + high) / 2 if high - low > 4 * SAME else high
        chosen, floor, ceiling = _reach(rest, own, middle)
        if ceiling - floor < width - SAME:
            best, width = chosen, ceiling - floor
        if floor < high - SAME:
            heapq.heappush(open_floors, (ceiling - high, floor, high, ceiling))
        if middle < high:
            # The highest floor below `middle` that any pair of parts can give.
            below = np.searchsorted(own, middle - rest - SAME / 2) - 1
            under = float(np.where(below >= 0, rest + own[below], -np.inf).max())
            if under > low + SAME:
                heapq.heappush(open_floors, (low_ceiling - under, low, under, low_ceiling))
    return best


def deepest(limits: Limits, rest: Floats, own: Floats) -> Ints:
    """The choice that lies furthest inside the limits, or least outside them."""
    low, high = float((rest + own[: len(rest)]).min()), float((rest + own[-len(rest) :]).min())
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        _, floor, ceiling = _reach(rest, own, middle)
        low, high = (middle, high) if limits[0] - floor > ceiling - limits[1] else (low, middle)
    choices = (_reach(rest, own, floor)[0] for floor in (low, high))
    return min(choices, key=lambda chosen: overshoot(limits, rest + own[chosen]))


def overshoot(limits: Limits, stackups: Floats) -> float:
    """How far the worst stack-up lies outside the limits; negative if all are inside."""
    return float(max(limits[0] - stackups.min(), stackups.max() - limits[1]))


def _reach(rest: Floats, own: Floats, floor: float) -> tuple[Ints, float, float]:
    """The smallest parts that reach a floor, with their least and greatest stack-up.

    No choice with that floor has a lower ceiling, and the ceiling only rises with the floor.
    """
    steps = np.arange(len(rest))
    first = np.searchsorted(own, floor - rest - SAME / 2)
    chosen = np.minimum(np.maximum.accumulate(first - steps), len(own) - len(rest)) + steps
    sums = rest + own[chosen]
    return chosen, float(sums.min()), float(sums.max())
