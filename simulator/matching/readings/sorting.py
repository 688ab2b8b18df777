"""One fit by its readings: re-sort one component against the sum of the rest, in turn.

This is the rearrangement algorithm. `values` holds, for each component, what its parts add, in
ascending order; and ranks[c][a] is the place there of the part that assembly a takes.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.readings import spare
from simulator.matching.readings.seating import Seating
from simulator.units import SAME, snap

MAX_SWEEPS = 30
# Sweeps stop once the range and the sd each shrink by less than this share of the parts' own sd.
NEGLIGIBLE = 1e-4


def narrowest(seating: Seating, size: int, rng: np.random.Generator) -> Ints:
    """The picks with the least range before any grade; if spare parts allow, within limits."""
    orders, values, origin = _by_size(seating)
    ranks = [np.arange(size) + (len(own) - size) // 2 for own in values]
    if len(values) > 2:
        # Starting from sorted columns strands the algorithm in poor local optima.
        ranks = [rng.permutation(rank) for rank in ranks]
    ranks = _rearrange(values, ranks, spare.narrowest, np.ptp)
    (fit,) = seating.product.fits
    if fit.limits is not None and fit.grades is None and seating.has_spare(size):
        # The choice of parts moves the mean, and the narrowest choice may lie outside the limits.
        ranks = _within_limits(values, ranks, (fit.limits[0] - origin, fit.limits[1] - origin))
    return np.column_stack([order[rank] for order, rank in zip(orders, ranks, strict=True)])


def _by_size(seating: Seating) -> tuple[list[Ints], list[Floats], float]:
    """Each component's parts in order, their `values`, and the stack-up that those count from."""
    orders, values, origin = [], [], seating.product.fits[0].offset
    for points, matrices in zip(seating.points, seating.matrices, strict=True):
        least, coefficients = points.min(axis=0), matrices[0, 0]
        adds = snap((points - least) @ coefficients)
        orders.append(np.argsort(adds, kind="stable"))
        values.append(adds[orders[-1]])
        origin += float(least @ coefficients)
    return orders, values, origin


def _within_limits(values: list[Floats], ranks: list[Ints], limits: spare.Limits) -> list[Ints]:
    """These ranks, unless other parts from the spare stock give fewer rejects."""

    def rejects(own: list[Ints]) -> int:
        total = _total(values, own)
        return int(((total < limits[0] - SAME) | (total > limits[1] + SAME)).sum())

    if not rejects(ranks):
        return ranks
    centred = _rearrange(
        values, ranks, partial(spare.deepest, limits), partial(spare.overshoot, limits)
    )
    if rejects(centred):
        return min(ranks, centred, key=rejects)
    return _rearrange(values, centred, partial(spare.narrowest, limits=limits), np.ptp)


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
