"""The guaranteed range of `exact` for two sizes in one fit, on many batches at once.

With no part to spare, `exact` pairs the parts in compensating order of size. So two bins meet in a
group just if their parts overlap in that order, which the counts below each edge tell.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from analysis.optimizing.aims import Score
from simulator.arrays import Floats, Ints
from simulator.line import stand_in
from simulator.line.model import LineModel
from simulator.product.product import Product
from simulator.units import from_um, snap

_KNOWN = ("guaranteed_range", "worst_share", "assemblies", "surplus", "zero_surplus")


def can_pair(model: LineModel, keys: Sequence[str]) -> bool:
    exact = model.method.name == "exact" and not model.settings.allow_surplus
    known = set(keys) <= set(_KNOWN) and stand_in.can_stand_in(model, keys)
    return model.product.is_a_pair and exact and known


class Pairs:
    def __init__(self, model: LineModel, keys: Sequence[str], numbers: range):
        drawn = [stand_in.draw(model, number) for number in numbers]
        readings = np.array([[own.readings[:, 0] for own in run] for run in drawn])
        self._keys, self._runs, self._parts = keys, len(readings), readings.shape[2]
        size = min(model.matching.batch_size, self._parts)
        padding = (0, 0), (0, 0), (0, -self._parts % size)  # the last batch may be short
        readings = np.pad(readings, padding, constant_values=np.inf)
        self._readings = readings.transpose(1, 0, 2).reshape(2, -1, size)  # sides × batches × parts
        self._below = cache(self._count_below)

    def scores(self, product: Product) -> Iterator[Score]:
        first, second = (self._places(side, product) for side in (0, 1))
        bins = np.indices((len(first) - 1, len(second) - 1))
        if np.prod(product.fits[0].coefficients) > 0:  # the smallest goes with the largest
            second, bins = (second[-1] - second)[::-1], bins[:, :, ::-1]
        starts = np.maximum(first[:-1, None], second[None, :-1])
        meet = starts < np.minimum(first[1:, None], second[None, 1:])
        in_runs = meet.reshape(bins[0].size, self._runs, -1).any(axis=2)  # groups × runs
        lower, upper = (own.T for own in product.limits_of(bins.reshape(2, -1).T))
        highest = np.where(in_runs, upper, -np.inf).max(axis=0)
        ranges = snap(highest - np.where(in_runs, lower, np.inf).min(axis=0))
        found: dict[str, Floats | int] = {
            "guaranteed_range": from_um(ranges, product.unit),
            "worst_share": ranges / product.yardsticks[0],
            "assemblies": self._parts,
            "surplus": 0,
            "zero_surplus": 1,
        }
        yield Score(np.array([np.broadcast_to(found[key], self._runs) for key in self._keys]))

    def _places(self, side: int, product: Product) -> Ints:
        """Edges × batches: the parts that are below each edge."""
        inner = snap(product.dimensions[side].edges[1:-1]).tolist()
        return np.array([self._below(side, edge) for edge in (-np.inf, *inner, np.inf)])

    def _count_below(self, side: int, edge: float) -> Ints:
        return np.asarray(np.count_nonzero(self._readings[side] < edge, axis=1), np.int16)
