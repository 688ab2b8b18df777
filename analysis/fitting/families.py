"""The families that readings are fitted to, each as a function of free parameters.

All work in sds from the readings' mean, so 74.003 ± 0.01 is as well conditioned as 0 ± 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, owens_t

from analysis.fitting.cells import Cells
from simulator.arrays import Floats

MAX_SKEWNESS = 0.99  # a skew-normal cannot pass 0.9953
_LOCATION = (-100.0, 100.0)
_LOG_SD = (-14.0, 3.0)
_LEAST_WEIGHT = 0.02

Size = dict[str, Any]


@dataclass(frozen=True)
class Family:
    """A family of distributions."""

    name: str
    # (x, parameters) -> P(X < x) and P(X > x); each is exact in its own tail.
    tails: Callable[[Floats, Floats], tuple[Floats, Floats]]
    starts: Callable[[Cells], list[list[float]]]
    bounds: Callable[[Cells], list[tuple[float, float]]]
    size: Callable[[Floats, float, float], Size]  # (parameters, mean, sd of the readings)


def skew_normal_shape(mean: float, sd: float, skewness: float) -> tuple[float, float, float]:
    """SciPy's (a, loc, scale) for these moments."""
    ratio = float(np.cbrt(2 * skewness / (4 - math.pi)))  # of (mean - loc) to sd
    scale = math.hypot(1, ratio)
    delta = ratio / scale * math.sqrt(math.pi / 2)
    return delta / math.sqrt(1 - delta**2), mean - sd * ratio, sd * scale


def _normal_tails(x: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    z = (x - parameters[0]) / math.exp(parameters[1])
    return ndtr(z), ndtr(-z)


def _skew_normal_tails(x: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    a, loc, scale = skew_normal_shape(parameters[0], math.exp(parameters[1]), parameters[2])
    z = (x - loc) / scale
    skew = 2 * owens_t(z, a)
    return ndtr(z) - skew, ndtr(-z) + skew


def _lognormal_tails(x: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    """Parameters: median, log of the slope there, and sigma. At sigma = 0 this is the normal."""
    median, log_slope, sigma = parameters
    ratio = 1 + sigma * (x - median) / math.exp(log_slope)
    z = np.log(np.maximum(ratio, 1e-300)) / sigma
    return ndtr(z), ndtr(-z)


def _mixture_tails(x: Floats, parameters: Floats) -> tuple[Floats, Floats]:
    first, second = _normal_tails(x, parameters[:2]), _normal_tails(x, parameters[2:4])
    weight = parameters[4]
    return (
        weight * first[0] + (1 - weight) * second[0],
        weight * first[1] + (1 - weight) * second[1],
    )


def _skewness(cells: Cells) -> float:
    return float(np.average(cells.centres**3, weights=cells.counts))


def _quantiles(cells: Cells, shares: list[float]) -> Floats:
    return cells.centres[np.searchsorted(np.cumsum(cells.counts) / cells.n, shares)]


def _lognormal_starts(cells: Cells) -> list[list[float]]:
    """From just under the lowest reading to far below it, so that every start allows them all."""
    starts = []
    for margin in (0.05, 1.0, 10.0):
        shift = cells.lower[0] - margin
        log_median, log_sd = _moments(np.log(cells.centres - shift), cells.counts, 1e-3)
        starts.append([shift + math.exp(log_median), log_sd + log_median, math.exp(log_sd)])
    return starts


def _moments(x: Floats, weights: Floats, least_sd: float) -> list[float]:
    """The mean and the log of the sd."""
    mean = float(np.average(x, weights=weights))
    variance = float(np.average((x - mean) ** 2, weights=weights))
    return [mean, math.log(max(math.sqrt(variance), least_sd))]


def _mixture_starts(cells: Cells) -> list[list[float]]:
    """A narrow mode inside a wide one, and the readings cut in two at several places."""
    starts = [[0.0, math.log(0.6), 0.0, math.log(1.8), 0.8]]
    for cut in np.unique([0.0, *_quantiles(cells, [0.1, 0.3, 0.7, 0.9])]):
        left = cells.centres <= cut
        if left.any() and not left.all():
            sides = [
                _moments(cells.centres[side], cells.counts[side], cells.width / 2)
                for side in (left, ~left)
            ]
            starts.append([*sides[0], *sides[1], cells.counts[left].sum() / cells.n])
    return starts


def _mixture_bounds(cells: Cells) -> list[tuple[float, float]]:
    # A few chance neighbours are not a mode: each needs some readings and some width.
    weight = min(max(_LEAST_WEIGHT, 4 / cells.n), 0.4)
    log_sd = (math.log(max(min(0.1, 2 / cells.n), min(cells.width / 2, 1))), _LOG_SD[1])
    return [_LOCATION, log_sd, _LOCATION, log_sd, (weight, 1 - weight)]


def _rounder(sd: float) -> Callable[[float], float]:
    """Round lengths to the fourth digit of this sd."""
    return lambda length: round(float(length), 3 - math.floor(math.log10(sd))) + 0.0


def _normal_size(parameters: Floats, mean: float, sd: float) -> Size:
    own_sd = sd * math.exp(parameters[1])
    tidy = _rounder(own_sd)
    return {"distribution": "normal", "mean": tidy(mean + sd * parameters[0]), "sd": tidy(own_sd)}


def _skew_normal_size(parameters: Floats, mean: float, sd: float) -> Size:
    shape = {"distribution": "skew-normal", "skewness": round(float(parameters[2]), 4) + 0.0}
    return _normal_size(parameters, mean, sd) | shape


def _lognormal_size(parameters: Floats, mean: float, sd: float) -> Size:
    median, log_slope, sigma = parameters
    scale = sd * math.exp(log_slope) / sigma
    shift = mean + sd * median - scale
    excess = scale * math.exp(sigma**2 / 2)
    tidy = _rounder(sd * math.exp(log_slope))
    return {
        "distribution": "lognormal",
        "mean": tidy(shift + excess),
        "sd": tidy(excess * math.sqrt(math.expm1(sigma**2))),
        "shift": tidy(shift),
    }


def _mixture_size(parameters: Floats, mean: float, sd: float) -> Size:
    weight = round(float(parameters[4]), 4)
    modes = [
        _normal_size(parameters[:2], mean, sd) | {"weight": weight},
        _normal_size(parameters[2:4], mean, sd) | {"weight": round(1 - weight, 4)},
    ]
    return {"distribution": "mixture", "of": sorted(modes, key=lambda mode: mode["mean"])}


FAMILIES = (
    Family(
        "normal",
        _normal_tails,
        starts=lambda cells: [[0.0, 0.0]],
        bounds=lambda cells: [_LOCATION, (min(math.log(cells.width / 5), -1), _LOG_SD[1])],
        size=_normal_size,
    ),
    Family(
        "skew-normal",
        _skew_normal_tails,
        starts=lambda cells: [[0.0, 0.0, share * _skewness(cells)] for share in (0.1, 0.8)],
        bounds=lambda cells: [_LOCATION, _LOG_SD, (-MAX_SKEWNESS, MAX_SKEWNESS)],
        size=_skew_normal_size,
    ),
    Family(
        "lognormal",
        _lognormal_tails,
        starts=_lognormal_starts,
        bounds=lambda cells: [_LOCATION, _LOG_SD, (0.01, 2.0)],
        size=_lognormal_size,
    ),
    Family("mixture", _mixture_tails, _mixture_starts, _mixture_bounds, _mixture_size),
)
