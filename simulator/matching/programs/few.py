"""The narrowest plan for one fit and a dozen parts, in less time than a program takes to set up.

The parts of one component, the lead, are served in turn. What is left of the others is one number,
with a digit for each bin; but the fullest needs none, as it holds the rest. Each choice of mates
takes a fixed amount off that number, and the plan is full when the last turn leaves nothing. The
numbers within reach are the bits of one integer, so that a window is tried in a few shifts.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator
from heapq import heappop, heappush

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs.exchange import has_fixed_mean
from simulator.units import SAME, snap_one

MAX_NUMBERS = 4_000
_MAX_PARTS = 20
_MAX_WINDOWS = 25

# Plain tuples, as these are made by the hundred.
_Marks = tuple[int, ...]
_Bin = tuple[float, float, int, int]  # the least and the most that it adds; its count; its mark
# Its limits; the amount that it takes; a bit for each number that has its parts; and its marks.
_Group = tuple[float, float, int, int, _Marks]
_Turn = tuple[list[_Group], int]  # a lead part's groups; a bit for each number in reach before it


def narrowest(batch: Batch) -> Plan | None:
    """As narrow and as steady as from a list of groups. None if the batch is not so simple."""
    product = batch.product
    is_chain = len(product.fits) == 1 and len(product.positions) == len(product.components)
    if batch.size > _MAX_PARTS or not is_chain or not has_fixed_mean(batch, batch.size):
        return None
    bins = _bins(batch)
    numbers = [math.prod(count + 1 for _, _, count, _ in own[1:]) for own in bins]
    if math.prod(numbers) > MAX_NUMBERS * max(numbers):
        return None
    lead = numbers.index(max(numbers))
    table, width, found = _Table(bins, lead), math.inf, []
    for tried, (lower, upper) in enumerate(table.windows()):
        if upper - lower > width + SAME:
            break
        if tried == _MAX_WINDOWS:
            return None
        if steadiest := table.steadiest(lower, upper):
            width = upper - lower
            found.append(steadiest)
    groups = Counter(min(found)[1])
    marks, counts = zip(*sorted(groups.items()), strict=True)
    share = snap_one(width) / float(product.yardsticks[0])
    return Plan(np.array(marks), np.array(counts), proven_optimal=True, share_bound=share)


def _bins(batch: Batch) -> list[list[_Bin]]:
    """For each component, those that hold parts, the fullest first. Lengths are kept small."""
    bins = []
    for (least, most), held in zip(batch.product.spans, batch.counts, strict=True):
        lows, highs = least[0].tolist(), most[0].tolist()
        filled = [(count, mark) for mark, count in enumerate(held.tolist()) if count]
        bins.append(
            [
                (lows[mark] - lows[0], highs[mark] - lows[0], count, mark)
                for count, mark in sorted(filled, reverse=True)
            ]
        )
    return bins


class _Table:
    """For each bin of the lead, its groups."""

    def __init__(self, bins: list[list[_Bin]], lead: int):
        others = bins[:lead] + bins[lead + 1 :]
        numbers = math.prod(count + 1 for own in others for _, _, count, _ in own[1:])
        every, digit = (1 << numbers) - 1, 1
        mates: list[_Group] = [(0.0, 0.0, 0, every, ())]
        for (least, most, _, mark), *rest in others:
            grown = [_with(own, least, most, 0, every, mark) for own in mates]
            for least, most, count, mark in rest:
                period = digit * (count + 1)
                not_zero = every // ((1 << period) - 1) * ((1 << period) - (1 << digit))
                grown += [_with(own, least, most, digit, not_zero, mark) for own in mates]
                digit = period
            mates = grown
        self._bins, self._full = bins, numbers - 1
        self._served = [count for _, _, count, _ in bins[lead]]
        self._groups = [
            [
                (a + least, b + most, n, able, (*own[:lead], mark, *own[lead:]))
                for a, b, n, able, own in mates
            ]
            for least, most, _, mark in bins[lead]
        ]

    def windows(self) -> Iterator[tuple[float, float]]:
        """Those in which each end alone leaves room for a plan, narrowest first."""
        bottom = -_surely_reached([[(-a, count) for a, _, count, _ in own] for own in self._bins])
        top = _surely_reached([[(b, count) for _, b, count, _ in own] for own in self._bins])
        every = [group for own in self._groups for group in own]
        lowers = _levels({g[0] for g in every if g[0] <= bottom + SAME})[::-1]
        uppers = _levels({g[1] for g in every if g[1] >= top - SAME})
        lowers = _from_first(lowers, lambda end: self._reached(end, math.inf) is not None)
        uppers = _from_first(uppers, lambda end: self._reached(-math.inf, end) is not None)
        waiting = [(uppers[0] - lower, level, 0) for level, lower in enumerate(lowers)]
        while waiting:
            _, level, step = heappop(waiting)
            yield lowers[level], uppers[step]
            if step + 1 < len(uppers):
                heappush(waiting, (uppers[step + 1] - lowers[level], level, step + 1))

    def steadiest(self, lower: float, upper: float) -> tuple[float, tuple[_Marks, ...]] | None:
        """The least sum of the centres' squares in a window, and the groups that have it."""
        if (found := self._reached(lower, upper)) is None:
            return None
        best: dict[int, tuple[float, tuple[_Marks, ...]]] = {0: (0.0, ())}
        for groups, before in reversed(found):  # back to the full stock
            later, best = best, {}
            for least, most, amount, able, marks in groups:
                square, can_follow = round(1e6 * (least + most) ** 2), (before & able) >> amount
                for left, (cost, chosen) in later.items():
                    if can_follow >> left & 1:
                        known = best.get(left + amount)
                        if known is None or cost + square < known[0]:
                            best[left + amount] = cost + square, (marks, *chosen)
        return best[self._full]

    def _reached(self, lower: float, upper: float) -> list[_Turn] | None:
        """If a window holds a plan: the turns of the lead parts."""
        lower, upper = lower - SAME, upper + SAME
        turns, reached = [], 1 << self._full
        for own, served in zip(self._groups, self._served, strict=True):
            inside = [group for group in own if group[0] >= lower and group[1] <= upper]
            for _ in range(served):
                turns.append((inside, reached))
                before, reached = reached, 0
                for _, _, amount, able, _ in inside:
                    reached |= (before & able) >> amount
        return turns if reached & 1 else None


def _with(group: _Group, least: float, most: float, amount: int, able: int, mark: int) -> _Group:
    return group[0] + least, group[1] + most, group[2] + amount, group[3] & able, (*group[4], mark)


def _levels(limits: set[float]) -> list[float]:
    return sorted(set(map(snap_one, limits)))


def _surely_reached(components: list[list[tuple[float, int]]]) -> float:
    """A value that some assembly's sum reaches. Each component is its values, with their counts.

    Take a value of each. If fewer parts lie below those than there are assemblies, one has none.
    """
    size, highest = sum(count for _, count in components[0]), {0: 0.0}  # by the parts below
    for values in components:
        before, highest, below = highest, {}, 0
        for value, count in sorted(values):
            for parts, total in before.items():
                if parts + below < size and total + value > highest.get(parts + below, -math.inf):
                    highest[parts + below] = total + value
            below += count
    return max(highest.values())


def _from_first(ends: list[float], holds: Callable[[float], bool]) -> list[float]:
    """Those that hold: the last ones, and seldom much less than all."""
    failed, step = -1, 1
    while failed + step < len(ends) - 1 and not holds(ends[failed + step]):
        failed, step = failed + step, 2 * step
    return ends[bisect_left(ends, True, failed + 1, min(failed + step, len(ends) - 1), key=holds) :]
