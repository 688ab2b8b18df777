"""What the order of a file's readings says: do they depend on each other, or were they sorted?"""

import math

import numpy as np

from simulator.arrays import Floats
from simulator.process.special import gammainc, ndtri

LEAST_READINGS = 20  # to test for dependence
_LEVEL = 0.0025  # of each of three tests: for wander, for slow wander, and for alternation
# Correlations that only a very long file can show, and that a batch would hardly feel.
_NEGLIGIBLE, _NEGLIGIBLE_SLOW = 0.05, 0.01
_FADING, _MOST_LAGS = 0.9, 40  # the weight of each further lag, in the test for slow wander
_LEAST_TO_SORT = 10
_ONE_WAY = 0.9  # of the steps from one reading to the next


def normal_scores(values: Floats) -> Floats:
    """Standard normal scores by rank, so that neither a shape nor an outlier counts.

    Equal readings share the mean score of their stretch of the normal curve, so the scores'
    variance falls short of 1 by what the gauge's step hides.
    """
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    borders = ndtri(np.r_[0, np.cumsum(counts)] / len(values))
    density = np.exp(-(borders**2) / 2) / math.sqrt(2 * math.pi)
    return np.asarray((-np.diff(density) * len(values) / counts)[which])


def dependence(values: Floats) -> float | None:
    """How closely neighbouring readings' normal scores correlate, if chance cannot explain it.

    It is negative where readings alternate. Failing consecutive readings, those a little further
    apart are tried too: wander that is weak but slow shows only there, and still shifts batches.
    """
    n = len(values)
    if n < LEAST_READINGS or values.min() == values.max():
        return None
    scores = normal_scores(values)
    scores /= scores.std()
    correlation, chance = _pooled(scores, np.ones(1))
    if chance <= _LEVEL and abs(correlation) >= _NEGLIGIBLE:
        return correlation
    weights = np.asarray(_FADING ** np.arange(min(n // 4, _MOST_LAGS)), float)
    correlation, chance = _pooled(scores, weights)
    return correlation if chance <= _LEVEL and correlation >= _NEGLIGIBLE_SLOW else None


def _pooled(scores: Floats, weights: Floats) -> tuple[float, float]:
    """The weighted mean of the correlations from lag 1, and the chance of one as far that way."""
    n, weights = len(scores), weights / weights.sum()
    sums = [scores[lag:] @ scores[:-lag] for lag in range(1, len(weights) + 1)]
    correlation = float(weights @ sums) / n
    # Over all orders of these readings, it has a mean of about −1/n, and is not normal. On a coarse
    # gauge it counts the few odd readings that chance has made neighbours; and three readings
    # near each other make three pairs. So the tail is that of a Poisson count, skewed by both.
    variance = float(weights @ weights)
    triples = np.convolve(weights, weights)[: len(weights) - 1] @ weights[1:]
    oddness = max(np.mean(scores**4) - 2, 1)  # 1 for normal scores; about 1/p if a share p is odd
    third_moment = oddness * np.sum(weights**3) + 6 * triples
    count = float(n * variance**3 / third_moment**2)
    sds = abs(correlation + 1 / n) * math.sqrt(n / variance)
    return correlation, float(gammainc(count + sds * math.sqrt(count), count))


def is_sorted(values: Floats) -> bool:
    """Whether the readings are mostly in order of size, rising or falling."""
    if len(values) < _LEAST_TO_SORT:
        return False
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    # A few odd readings among equal ones may come last by chance.
    odd = np.count_nonzero(values != np.quantile(values, 0.5, method="lower"))
    return bool(odd >= 4 and max(rises, falls) >= _ONE_WAY * (rises + falls))
