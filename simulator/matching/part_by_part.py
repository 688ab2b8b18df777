"""`part-by-part`: no bins. Each part is mated by its own reading."""

import heapq
from dataclasses import replace

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.bounds import least_maximum
from simulator.matching.plan import Plan
from simulator.units import SAME, snap

MAX_SWEEPS = 30
# Sweeps stop once the range and the sd each shrink by less than this share of the parts' own sd.
NEGLIGIBLE = 1e-4
_CHOICE_BUDGET = 1_500_000  # parts that one choice from spare stock may handle, over all its trials
_MIN_TRIALS = 8


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    """The rearrangement algorithm: re-sort one component against the sum of the rest, in turn."""
    size = batch.size
    orders, values = [], []
    for stock, coefficient in zip(batch.stocks, batch.chain.coefficients, strict=True):
        assert stock.readings is not None
        adds = snap(coefficient * (stock.readings - stock.readings.min()))
        orders.append(np.argsort(adds, kind="stable"))
        values.append(adds[orders[-1]])
    # ranks[c][a] is the place, in order of size, of the part of component c in assembly a.
    ranks = [np.arange(size) + (len(own) - size) // 2 for own in values]
    if len(values) > 2:
        # Starting from sorted columns strands the algorithm in poor local optima.
        ranks = [rng.permutation(rank) for rank in ranks]
    best = _rearrange(values, ranks)
    picks = np.column_stack([order[rank] for order, rank in zip(orders, best, strict=True)])
    reached = float(np.ptp(_total(values, best)))
    bound = reached if len(values) <= 2 and batch.balanced else _least_range(values, size)
    plan = Plan.of_parts(batch, picks[np.argsort(picks[:, 0])])
    if batch.chain.grades is not None:
        return plan  # the bound says nothing of a stack-up that a grade corrects
    return replace(plan, proven_optimal=reached <= bound + SAME, lower_bound=min(bound, reached))


def _rearrange(values: list[Floats], ranks: list[Ints]) -> list[Ints]:
    size = len(ranks[0])
    negligible = NEGLIGIBLE * max(float(own.std()) for own in values)
    total = _total(values, ranks)
    spread = np.array([np.inf, np.inf])
    for _ in range(MAX_SWEEPS):
        for c, own in enumerate(values):
            rest = total - own[ranks[c]]
            order = _descending(rest)
            chosen = np.arange(size) if len(own) == size else _choose(rest[order], own)
            if len(own) == size or np.ptp(rest[order] + own[chosen]) < np.ptp(total) - SAME:
                ranks[c][order] = chosen
                total = rest + own[ranks[c]]
        before, spread = spread, np.array([np.ptp(total), total.std()])
        if (before - spread <= negligible).all():
            break
    return ranks


def _descending(values: Floats) -> Ints:
    """A stable order, largest first. Sorting packed integers is much faster than argsort."""
    ticks = np.rint((values.max() - values) / SAME * 10)
    bits = len(values).bit_length()
    if ticks.max() >= 2.0 ** (62 - bits):
        return np.argsort(ticks, kind="stable")
    return np.sort(ticks.astype(np.int64) << bits | np.arange(len(values))) & (1 << bits) - 1


def _choose(rest: Floats, own: Floats) -> Ints:
    """Which of `own` (ascending, some to spare) to add to `rest` (descending) for the least range.

    For a given floor, the smallest parts that reach it give the lowest ceiling. That ceiling only
    rises with the floor, so floors can be searched by branch and bound.
    """
    steps = np.arange(len(rest))

    def reach(floor: float) -> tuple[Ints, float, float]:
        first = np.searchsorted(own, floor - rest - SAME / 2)
        chosen = np.minimum(np.maximum.accumulate(first - steps), len(own) - len(rest)) + steps
        sums = rest + own[chosen]
        return chosen, float(sums.min()), float(sums.max())

    best, floor, ceiling = reach(-np.inf)
    width = ceiling - floor
    highest = float((rest + own[-len(rest) :]).min())
    # Each entry: a bound on the range; floors above `low` up to `high`; the ceiling at `low`.
    open_floors = [(ceiling - highest, floor, highest, ceiling)]
    for _ in range(max(_CHOICE_BUDGET // (len(rest) + 2_000), _MIN_TRIALS)):
        if not open_floors or open_floors[0][0] >= width - SAME:
            break
        _, low, high, low_ceiling = heapq.heappop(open_floors)
        middle = (low + high) / 2 if high - low > 4 * SAME else high
        chosen, floor, ceiling = reach(middle)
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


def _total(values: list[Floats], ranks: list[Ints]) -> Floats:
    return np.sum([own[rank] for own, rank in zip(values, ranks, strict=True)], axis=0)


def _least_range(values: list[Floats], size: int) -> float:
    ones = [np.ones(len(own), np.int64) for own in values]
    highest = least_maximum(list(zip(values, ones, strict=True)), size)
    lowest = -least_maximum([(-own[::-1], n) for own, n in zip(values, ones, strict=True)], size)
    return float(snap(max(highest - lowest, 0)))
