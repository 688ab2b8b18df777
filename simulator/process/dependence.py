"""What the order of a file's readings says: do they depend on each other, or were they sorted?"""

import math

import numpy as np

from simulator.arrays import Floats
from simulator.process.special import gammainc, ndtri

LEAST_READINGS = 20  # to test for dependence
_LEVEL = 0.003  # on each side
_NEGLIGIBLE = 0.05  # a correlation that only a very long file can show, and no batch would feel
_LEAST_TO_SORT = 10
_ONE_WAY = 0.9  # of the steps from one reading to the next


def normal_scores(values: Floats) -> Floats:
    """Scores with mean 0 and sd 1, by rank, so that neither a shape nor an outlier counts.

    Equal readings share the mean score of their stretch of the normal curve. They must not all be
    equal.
    """
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    borders = ndtri(np.r_[0, np.cumsum(counts)] / len(values))
    scores = (-np.diff(np.exp(-(borders**2) / 2)) / counts)[which]
    return np.asarray(scores / scores.std())


def dependence(values: Floats) -> float | None:
    """The correlation of consecutive readings' normal scores, if chance cannot explain it.

    It is negative where readings alternate. Independent readings pass for dependent in at most
    about 1 file of 200.
    """
    n = len(values)
    if n < LEAST_READINGS or values.min() == values.max():
        return None
    scores = normal_scores(values)
    correlation = float(scores[1:] @ scores[:-1]) / n
    # Over all orders of these readings, the correlation has mean −1/n and an sd of about 1/√n. On a
    # coarse gauge it is far from normal: it counts the few odd readings that chance has made
    # neighbours. So the tail is that of a Poisson count with the same kurtosis.
    sds = abs(correlation + 1 / n) * math.sqrt(n)
    count = n / float(np.mean(scores**4)) ** 2
    chance = gammainc(count + sds * math.sqrt(count), count)
    return correlation if chance <= _LEVEL and abs(correlation) >= _NEGLIGIBLE else None


def is_sorted(values: Floats) -> bool:
    """Whether the readings are mostly in order of size, rising or falling."""
    if len(values) < _LEAST_TO_SORT:
        return False
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    # A few odd readings among equal ones may come last by chance.
    odd = np.count_nonzero(values != np.quantile(values, 0.5, method="lower"))
    return bool(odd >= 4 and max(rises, falls) >= _ONE_WAY * (rises + falls))
