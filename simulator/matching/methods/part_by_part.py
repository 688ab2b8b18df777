"""`part-by-part`: no bins. Each part is mated by its own reading."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs.bounds import least_maximum
from simulator.matching.readings import spare
from simulator.product.fit import Chain
from simulator.units import SAME, snap

MAX_SWEEPS = 30
# Sweeps stop once the range and the sd each shrink by less than this share of the parts' own sd.
NEGLIGIBLE = 1e-4


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    """The rearrangement algorithm: re-sort one component against the sum of the rest, in turn."""
    size = batch.size
    orders, values, readings = [], [], []
    for stock, coefficient in zip(batch.stocks, batch.chain.coefficients, strict=True):
        assert stock.readings is not None
        readings.append(stock.readings)
        adds = snap(coefficient * (stock.readings - stock.readings.min()))
        orders.append(np.argsort(adds, kind="stable"))
        values.append(adds[orders[-1]])
    # ranks[c][a] is the place, in order of size, of the part of component c in assembly a.
    ranks = [np.arange(size) + (len(own) - size) // 2 for own in values]
    if len(values) > 2:
        # Starting from sorted columns strands the algorithm in poor local optima.
        ranks = [rng.permutation(rank) for rank in ranks]
    best = _rearrange(values, ranks, spare.narrowest, np.ptp)
    chain = batch.chain
    if chain.limits is not None and chain.grades is None and not batch.balanced:
        # The choice of parts moves the mean, and the narrowest choice may lie outside the limits.
        origin = chain.machined([own.min(keepdims=True) for own in readings])[0]
        limits = chain.limits[0] - origin, chain.limits[1] - origin
        best = _within_limits(values, best, replace(chain, limits=limits))
    picks = np.column_stack([order[rank] for order, rank in zip(orders, best, strict=True)])
    reached = float(np.ptp(_total(values, best)))
    bound = reached if len(values) <= 2 and batch.balanced else _least_range(values, size)
    plan = Plan.of_parts(batch, picks[np.argsort(picks[:, 0])])
    if chain.grades is not None:
        return plan  # the bound says nothing of a stack-up that a grade corrects
    return replace(plan, proven_optimal=reached <= bound + SAME, lower_bound=min(bound, reached))


def _within_limits(values: list[Floats], ranks: list[Ints], chain: Chain) -> list[Ints]:
    """These ranks, unless other parts from the spare stock give fewer rejects."""
    limits = chain.limits
    assert limits is not None

    def rejects(own: list[Ints]) -> int:
        return int((~chain.within_limits(_total(values, own))).sum())

    if not rejects(ranks):
        return ranks
    centred = _rearrange(
        values, ranks, partial(spare.deepest, limits), partial(spare.overshoot, limits)
    )
    return min(ranks, centred, key=rejects)


def _rearrange(
    values: list[Floats],
    ranks: list[Ints],
    choose: Callable[[Floats, Floats], Ints],
    badness: Callable[[Floats], float],
) -> list[Ints]:
    """A component with parts to spare takes those that `choose` gives, if they are less bad."""
    size, ranks = len(ranks[0]), [rank.copy() for rank in ranks]
    negligible = NEGLIGIBLE * max(float(own.std()) for own in values)
    total = _total(values, ranks)
    spread = np.array([np.inf, np.inf])
    for _ in range(MAX_SWEEPS):
        for c, own in enumerate(values):
            rest = total - own[ranks[c]]
            order = _descending(rest)
            chosen = np.arange(size) if len(own) == size else choose(rest[order], own)
            if len(own) == size or badness(rest[order] + own[chosen]) < badness(total) - SAME:
                ranks[c][order] = chosen
                total = rest + own[ranks[c]]
        before, spread = spread, np.array([badness(total), total.std()])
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


def _total(values: list[Floats], ranks: list[Ints]) -> Floats:
    return np.sum([own[rank] for own, rank in zip(values, ranks, strict=True)], axis=0)


def _least_range(values: list[Floats], size: int) -> float:
    ones = [np.ones(len(own), np.int64) for own in values]
    highest = least_maximum(list(zip(values, ones, strict=True)), size)
    lowest = -least_maximum([(-own[::-1], n) for own, n in zip(values, ones, strict=True)], size)
    return float(snap(max(highest - lowest, 0)))
