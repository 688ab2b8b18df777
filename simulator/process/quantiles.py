"""A distribution's quantiles as a table, for those that have no quick formula."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats
from simulator.process.special import ndtri

_REACH = 7.0  # in normal scores: one part in 10¹², beyond which a share near 1 has too few digits
_WIDEST = 0.05  # from one score of the table to the next, where the distribution has no step
_BEND = 1e-4  # how far a score may lie from the straight line between its neighbours
_HALVINGS = 128


@dataclass(frozen=True, eq=False)
class Quantiles:
    """Values and their normal scores, both rising, so close that straight lines can join them."""

    scores: Floats
    values: Floats

    @classmethod
    def of(cls, below: Callable[[Floats], Floats], centre: float) -> "Quantiles":
        """Step out from `centre` by doubling, then halve each interval until it is straight.

        Halving also closes in on the steps and gaps of a mixture or a histogram.
        """

        def score(x: Floats) -> Floats:
            return np.asarray(ndtri(below(x).clip(0, 1)).clip(-_REACH, _REACH))

        strides = 2.0 ** np.arange(-30, 100)
        values = np.unique(np.r_[centre - strides, centre, centre + strides])
        scores = score(values)
        rough = np.flatnonzero(np.diff(scores) > 0)
        for _ in range(_HALVINGS):
            middles = (values[rough] + values[rough + 1]) / 2
            room = (values[rough] < middles) & (middles < values[rough + 1])
            rough, middles = rough[room], middles[room]
            if not rough.size:
                break
            low, found, high = scores[rough], score(middles), scores[rough + 1]
            again = (high - low > _WIDEST) | (np.abs(found - (low + high) / 2) > _BEND)
            values = np.insert(values, rough + 1, middles)
            scores = np.insert(scores, rough + 1, found)
            left = (rough + np.arange(len(rough)))[again]
            rough = np.column_stack([left, left + 1]).ravel()

        scores = np.maximum.accumulate(scores)
        first = max(int(np.searchsorted(scores, -_REACH, "right")) - 1, 0)
        last = int(np.searchsorted(scores, _REACH))
        return cls(scores[first : last + 1], values[first : last + 1])

    def at_score(self, scores: Floats) -> Floats:
        return np.asarray(np.interp(scores, self.scores, self.values))
