"""Estimating wander from readings in their order. The model is in `simulator/process/wander.py`."""

import math
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from scipy import linalg, optimize

from simulator.arrays import Floats
from simulator.process.dependence import normal_scores
from simulator.process.wander import Wander

_MOST_READINGS = 50_000  # the latest; more would add waiting, and no digit that is printed
_MOST_SHARE = 0.999
_LEAST_PARTS, _MOST_PARTS = 0.5, 5_000.0
# Of a time scale, in the file. With fewer, most of the wander would be a guess about sizes that the
# file, and so the fitted `size`, does not hold.
_LEAST_SPANS = 4
_LEAST_QUICK = 2.0  # parts; beside a second scale, a quicker one only stands in for noise
_APART = 5.0  # closer time scales cannot be told from one
_LEAST_FRACTION = 0.02
# The gain in twice the log-likelihood that earns a second scale. A file that spans a slow scale
# only a few times cannot prove it, yet to miss a sizeable one makes a line look better than it is.
# Such a one need only pass the one-sided test at 5%.
_LIKELY, _CERTAIN = 2.71, 9.0
_SIZEABLE, _FEW_SPANS = 0.1, 10


def estimate_wander(values: Floats) -> Wander:
    """The likeliest wander of the readings' normal scores, on two time scales if they show two."""
    scores = normal_scores(values)
    seen, scores = float(np.mean(scores**2)), scores[-_MOST_READINGS:]
    longest = min(len(scores) / _LEAST_SPANS, _MOST_PARTS)
    times = math.log(_LEAST_PARTS), math.log(longest)
    starts = list(product((0.1, 0.4, 0.8), np.linspace(*times, 7)))
    wander, misfit = _likeliest(scores, _one_scale, starts, [(0, _MOST_SHARE), times])

    if longest > _LEAST_QUICK * _APART:
        both, less = _with_slow_scale(scores, wander, times[1])
        slow_share, slow = both.scales[1]
        unprovable = slow_share >= _SIZEABLE and len(scores) < _FEW_SPANS * slow
        if misfit - less > (_LIKELY if unprovable else _CERTAIN):
            wander = both
    # Rounding by the gauge is noise of each reading's own, which thins every correlation.
    restored = min(1 / seen, _MOST_SHARE / max(wander.share, 1e-9))
    return Wander(tuple((share * restored, parts) for share, parts in wander.scales))


def wander_table(wander: Wander) -> dict[str, float]:
    """As a scenario gives it, to no more digits than mean anything."""
    share = max(round(wander.share, 2 if wander.share < 0.95 else 3), 0.01)
    (_, parts), *slower = wander.scales
    table = {"share": share, "parts": _two_digits(parts)}
    for slow_share, slow_parts in slower:
        table["slow_fraction"] = round(slow_share / wander.share, 2)
        table["slow_parts"] = _two_digits(slow_parts)
    return table


def _two_digits(parts: float) -> float:
    rounded = float(f"{parts:.2g}")
    return int(rounded) if rounded >= 10 else rounded


def _one_scale(x: Floats) -> Wander:
    return Wander(((float(x[0]), math.exp(x[1])),))


def _with_slow_scale(scores: Floats, single: Wander, longest: float) -> tuple[Wander, float]:
    """The likeliest wander on two scales, and its deviance. Times are logarithms of parts."""

    def two_scales(x: Floats) -> Wander:
        share, time, fraction, apart = map(float, x)
        slow = math.exp(min(time + apart, longest))
        return Wander(((share * (1 - fraction), math.exp(time)), (share * fraction, slow)))

    bounds = [
        (0, _MOST_SHARE),
        (math.log(_LEAST_QUICK), longest - math.log(_APART)),
        (_LEAST_FRACTION, 1 - _LEAST_FRACTION),
        (math.log(_APART), longest),
    ]
    quicker = math.log(single.scales[0][1]) - np.array([0.3, 1, 2.5])
    starts = list(product([single.share], quicker, (0.2, 0.6), (2, 3, 4.5)))
    return _likeliest(scores, two_scales, starts, bounds)


def _likeliest(
    scores: Floats,
    model: Callable[[Floats], Wander],
    starts: Sequence[tuple[float, ...]],
    bounds: list[tuple[float, float]],
) -> tuple[Wander, float]:
    """Climb from the best of the starts. Returns the wander, and its deviance."""

    def cost(x: Floats) -> float:
        return deviance(scores, model(x)) / len(scores)

    start = min(np.clip(starts, *np.transpose(bounds)), key=cost)
    found = optimize.minimize(
        cost, start, method="SLSQP", bounds=bounds, options={"ftol": 1e-8, "eps": 1e-6}
    )
    return model(found.x), found.fun * len(scores)


def deviance(scores: Floats, wander: Wander) -> float:
    """−2 × the log-likelihood, but for a constant, of scores of unknown mean and variance.

    Taking the file's own for the process's would hide slow wander. So the mean is integrated out
    (restricted likelihood), and the variance is the likeliest. The innovations are those of the
    Kalman filter, found without a loop in Python: filtering out each scale's decay leaves a series
    with a banded covariance.
    """
    n, order = len(scores), len(wander.scales)
    decay = np.poly([math.exp(-1 / parts) for _, parts in wander.scales])
    filtered = np.array([scores, np.ones(n)])
    for series in filtered:
        series[order:] = np.convolve(series, decay, "valid")

    # The first `order` scores stay as they are; after them, the band repeats.
    size = 2 * order + 1
    filtering = np.eye(size)
    for row in range(order, size):
        filtering[row, row - order : row + 1] = decay[::-1]
    covariance = linalg.toeplitz(np.r_[1, wander.correlation(np.arange(1.0, size))])
    corner = filtering @ covariance @ filtering.T
    band = np.empty((order + 1, n), order="F")
    for lag in range(order + 1):
        band[lag, :order] = corner.diagonal(lag)[:order]
        band[lag, order:] = corner[order, order + lag]

    root = linalg.cholesky_banded(band, lower=True, check_finite=False)
    own, level = linalg.lapack.dtbtrs(root, filtered.T, uplo="L")[0].T
    weight = level @ level
    unexplained = max(own @ own - (own @ level) ** 2 / weight, 1e-300)
    return float(2 * np.log(root[0]).sum() + math.log(weight) + (n - 1) * math.log(unexplained))
