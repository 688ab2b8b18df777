"""Bounds that every plan must respect, found without solving anything."""

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.units import snap

Weighted = tuple[Floats, Ints]  # values, and the number of parts that have each

_TICK = 1e-7  # µm; the grid of `units.snap`


def least_maximum(components: list[Weighted], size: int) -> float:
    """A value that the largest of `size` sums reaches, however one part of each is mated.

    The j largest parts of one component sit in j assemblies, whose mean is at least theirs plus
    the mean of the j smallest parts of every other component.
    """
    curves = []
    for values, counts in components:
        order = np.argsort(values, kind="stable")
        # The kindest choice from a stock with parts to spare is its `size` smallest.
        taken = np.minimum(np.cumsum(np.append(0, counts[order])), size)
        floor = values[order[0]]
        curves.append(
            (floor, taken, np.cumsum(np.append(0, np.diff(taken) * (values[order] - floor))))
        )
    j = np.unique(np.concatenate([part for _, t, _ in curves for part in (t, size - t)]))[1:]
    smallest = np.array([np.interp(j, taken, sums) for _, taken, sums in curves])
    largest = np.array([sums[-1] - np.interp(size - j, taken, sums) for _, taken, sums in curves])
    means = (smallest.sum(axis=0) + (largest - smallest).max(axis=0)) / j
    return float(means.max() + sum(floor for floor, _, _ in curves))


def machined_window(batch: Batch, size: int) -> tuple[float, float]:
    """(L, H) such that every plan reaches down to L and up to H, before any graded part."""
    lows = [
        (-low, held)
        for (low, _), held in zip(
            [(a[0], b[0]) for a, b in batch.product.spans], batch.counts, strict=True
        )
    ]
    highs = [
        (high, held)
        for (_, high), held in zip(
            [(a[0], b[0]) for a, b in batch.product.spans], batch.counts, strict=True
        )
    ]
    offset = batch.product.fits[0].offset
    return offset - _reachable(lows, size), offset + _reachable(highs, size)


def least_range(batch: Batch, size: int) -> float:
    """A lower bound on the guaranteed range of any plan of `size` assemblies."""
    widths = [
        (high - low, n)
        for (low, high), n in zip(
            [(a[0], b[0]) for a, b in batch.product.spans], batch.counts, strict=True
        )
    ]
    widest_group = _reachable(widths, size)
    grades = batch.product.fits[0].grades
    if grades is None:
        lower, upper = machined_window(batch, size)
        return float(snap(max(upper - lower, widest_group)))
    if grades.by_reading and len(grades.sizes) > 1:
        widest_group = min(widest_group, abs(grades.coefficient) * np.diff(grades.sizes).min())
    return float(snap(widest_group + grades.spread))


def _reachable(components: list[Weighted], size: int) -> float:
    """`least_maximum`, raised to the next value that a sum can take when all lie on a lattice."""
    bound = least_maximum(components, size)
    origin = sum(values.min() for values, _ in components)
    ticks = np.concatenate([values - values.min() for values, _ in components]) / _TICK
    step = float(np.gcd.reduce(np.rint(ticks).astype(np.int64))) * _TICK
    if step < 1e-3:  # no lattice worth the name, and rounding noise would decide
        return bound
    return float(origin + np.ceil((bound - origin) / step - 1e-3) * step)
