"""Bounds that every plan must respect, found without solving anything."""

from collections.abc import Callable, Sequence

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.programs.exchange import alike
from simulator.units import snap

Weighted = tuple[Floats, Ints]  # values, and the number of parts that have each

_TICK = 1e-7  # µm; the grid of `units.snap`


def least_maximum(components: list[Weighted], size: int, each: Sequence[int] = ()) -> float:
    """A value that the largest of `size` sums reaches, however the parts are mated.

    The j largest parts of one component sit in at most j assemblies, whose mean is at least theirs
    plus that of the smallest parts that could fill the other places. A sum takes `each` parts of
    each component; by default, one.
    """
    floor, curves = 0.0, []
    for (values, counts), k in zip(components, each or [1] * len(components), strict=True):
        order = values.argsort(kind="stable")
        # The kindest choice from a stock with parts to spare is its smallest.
        taken, sums = np.zeros(len(order) + 1, np.int64), np.zeros(len(order) + 1)
        taken[1:] = np.minimum(counts[order].cumsum(), k * size)
        sums[1:] = ((taken[1:] - taken[:-1]) * (values[order] - values[order[0]])).cumsum()
        floor += k * values[order[0]]
        curves.append((k, taken, sums))
    bends = np.concatenate([part for k, t, _ in curves for part in (t // k, k * size - t)])
    j = bends[(bends > 0) & (bends <= size)]
    smallest, excess = np.zeros((2, len(j)))
    for k, taken, sums in curves:
        own = np.interp(k * j, taken, sums)
        largest = sums[-1] - np.interp(k * size - j, taken, sums)
        if k > 1:
            largest += np.interp((k - 1) * j, taken, sums)
        smallest += own
        excess = np.maximum(excess, largest - own)
    return float(((smallest + excess) / j).max() + floor)


def machined_window(batch: Batch, size: int, fit: int) -> tuple[float, float]:
    """(L, H) such that every plan reaches down to L and up to H, before any graded part."""
    offset = batch.product.fits[fit].offset
    return (
        offset - _reachable(batch, size, fit, lambda least, most: -least),
        offset + _reachable(batch, size, fit, lambda least, most: most),
    )


def least_range(batch: Batch, size: int, fit: int) -> float:
    """A lower bound on one fit's guaranteed range in any plan of `size` assemblies."""
    widest_group = _reachable(batch, size, fit, lambda least, most: snap(most - least))
    grades = batch.product.fits[fit].grades
    if grades is None:
        lower, upper = machined_window(batch, size, fit)
        return float(snap(max(upper - lower, widest_group)))
    if grades.by_reading and len(grades.sizes) > 1:
        widest_group = min(widest_group, abs(grades.coefficient) * np.diff(grades.sizes).min())
    return float(snap(widest_group + grades.spread))


def least_share(batch: Batch, size: int) -> float:
    """A lower bound on the worst share of any plan of `size` assemblies."""
    yardsticks = batch.product.yardsticks.tolist()
    return max(least_range(batch, size, f) / own for f, own in enumerate(yardsticks))


def _reachable(
    batch: Batch, size: int, fit: int, value: Callable[[Floats, Floats], Floats]
) -> float:
    """`least_maximum` of what `value` makes of the marks' spans, raised to a sum that can occur."""
    product, components, each = batch.product, [], []
    for sets, held in zip(alike(product, fit), batch.counts, strict=True):
        for positions in sets:
            least, most = product.spans[positions[0]]
            components.append((value(least[fit], most[fit]), held))
            each.append(len(positions))
    bound = least_maximum(components, size, each)
    floors = [values.min() for values, _ in components]
    ticks = np.concatenate([own - low for (own, _), low in zip(components, floors, strict=True)])
    step = float(np.gcd.reduce(np.rint(ticks / _TICK).astype(np.int64))) * _TICK
    if step < 1e-3:  # no lattice worth the name, and rounding noise would decide
        return bound
    origin = float(np.dot(floors, each))
    return float(origin + np.ceil((bound - origin) / step - 1e-3) * step)
