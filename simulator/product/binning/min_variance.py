"""`min-variance`: the least variance within bins (Mease, Nair and Sudjianto 2004).

Dynamic programming finds the global optimum, which Lloyd's iteration misses on bimodal parts.
"""

from collections.abc import Callable

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.binning.population import CELLS, Population

_POLISH_STEPS = 300


def inner_edges(population: Population, bins: int) -> Floats:
    sizes, shares = population.sizes, population.shares
    if len(sizes) <= bins:
        return (sizes[:-1] + sizes[1:]) / 2
    centre = sizes @ shares
    weight = np.append(0, np.cumsum(shares))
    moment = np.append(0, np.cumsum(shares * (sizes - centre)))
    cuts = _best_cuts(weight, moment, bins)
    edges = _halfway(weight[cuts], moment[cuts])
    if (boundaries := population.boundaries) is not None:
        # The cells limit the precision; Lloyd's steps from the right basin remove that limit.
        for _ in range(_POLISH_STEPS):
            every = np.concatenate([boundaries[:1], edges + centre, boundaries[-1:]])
            edges = _halfway(*(np.interp(every, boundaries, sums) for sums in (weight, moment)))
    return edges + centre


def _halfway(weight: Floats, moment: Floats) -> Floats:
    """At the optimum, each edge lies halfway between the means of the bins on either side."""
    means = np.diff(moment) / np.diff(weight)
    return (means[:-1] + means[1:]) / 2


def _best_cuts(weight: Floats, moment: Floats, bins: int) -> Ints:
    """The places in the cumulative sums at which to cut, both ends included.

    The least variance within bins is the greatest sum of share × mean² over the bins.
    """
    # Beyond CELLS distinct readings, only every so many are tried as the start of a bin.
    places = np.unique(np.linspace(0, len(weight) - 1, CELLS + 1).round().astype(np.int64))
    weight, moment = weight[places], moment[places]

    def gain(start: Ints, stop: Ints) -> Floats:
        share = weight[stop] - weight[start]
        return np.where(share > 1e-13, (moment[stop] - moment[start]) ** 2, 0) / (share + 1e-300)

    best = gain(np.zeros(len(places), np.int64), np.arange(len(places)))
    starts = []
    for _ in range(bins - 1):
        best, start = _add_bin(best, gain)
        starts.append(start)
    cuts = [len(places) - 1]
    for start in reversed(starts):
        cuts.append(int(start[cuts[-1]]))
    return places[np.unique([0, *cuts])]


def _add_bin(best: Floats, gain: Callable[[Ints, Ints], Floats]) -> tuple[Floats, Ints]:
    """For every stop, the best total with one more bin, and where that last bin starts.

    The best start never moves left as the stop moves right, so stops are solved coarse to fine,
    each searching only between the starts of its solved neighbours.
    """
    n = len(best)
    total, start = np.zeros(n), np.zeros(n, np.int64)
    stride = 1 << (n - 1).bit_length() - 1
    while stride:
        stops = np.arange(stride, n, 2 * stride)
        right = stops + stride
        first = start[stops - stride]
        last = np.minimum(np.where(right < n, start[np.minimum(right, n - 1)], n), stops - 1)
        lengths = last - first + 1
        offsets = np.cumsum(lengths) - lengths
        tried = np.arange(lengths.sum()) - np.repeat(offsets - first, lengths)
        totals = best[tried] + gain(tried, np.repeat(stops, lengths))
        total[stops] = np.maximum.reduceat(totals, offsets)
        winners = np.where(totals >= np.repeat(total[stops], lengths), tried, n)
        start[stops] = np.minimum.reduceat(winners, offsets)
        stride //= 2
    return total, start
