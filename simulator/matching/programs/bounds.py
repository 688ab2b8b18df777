"""Bounds that every plan must respect, found without solving anything."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.programs.exchange import alike
from simulator.product.product import Product
from simulator.units import GRID, snap

Weighted = tuple[Floats, Ints]  # values, and the number of parts that have each
_Measure = Literal["lower", "upper", "width"]  # of a group; the lower limit is taken negative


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
    lower, upper = (_reachable(batch, size, fit, end) for end in ("lower", "upper"))
    return offset - lower, offset + upper


def least_range(batch: Batch, size: int, fit: int) -> float:
    """A lower bound on one fit's guaranteed range in any plan of `size` assemblies."""
    widest_group = _reachable(batch, size, fit, "width")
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


def _reachable(batch: Batch, size: int, fit: int, measure: _Measure) -> float:
    """`least_maximum`, raised to the next value that a sum can take when all lie on a lattice."""
    terms = _terms(batch.product, fit, measure)
    components = [
        (values, batch.stocks[c].counts)
        for values, c in zip(terms.values, terms.owners, strict=True)
    ]
    bound = least_maximum(components, size, terms.each)
    if terms.step < 1e-3:  # no lattice worth the name, and rounding noise would decide
        return bound
    return terms.origin + math.ceil((bound - terms.origin) / terms.step - 1e-3) * terms.step


class _Terms(NamedTuple):
    """One for each set of positions that are alike in a fit; and the lattice of their sums."""

    values: list[Floats]  # by mark
    owners: list[int]
    each: list[int]
    origin: float
    step: float


@lru_cache(maxsize=256)
def _terms(product: Product, fit: int, measure: _Measure) -> _Terms:
    sets = [(c, positions) for c, own in enumerate(alike(product, fit)) for positions in own]
    values = []
    for _, positions in sets:
        least, most = (end[fit] for end in product.spans[positions[0]])
        values.append({"lower": -least, "upper": most, "width": snap(most - least)}[measure])
    each = [len(positions) for _, positions in sets]
    ticks = np.rint(np.concatenate([own - own.min() for own in values]) / GRID)
    step = float(np.gcd.reduce(ticks.astype(np.int64))) * GRID
    origin = float(np.dot([own.min() for own in values], each))
    return _Terms(values, [c for c, _ in sets], each, origin, step)
