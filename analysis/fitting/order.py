"""What the order of the readings says about their process."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.fitting.wander import estimate_wander
from simulator.arrays import Floats
from simulator.process.dependence import LEAST_READINGS, dependence, is_sorted, normal_scores
from simulator.process.wander import Wander

_MOST_LAGS = 100
_D2 = 1.128  # the mean range of two normal readings, in sds, as control chart tables give it


@dataclass(frozen=True)
class Order:
    """The defaults are for readings that do not vary."""

    sorted: bool = False  # by size, so that the order of making is lost
    short_term_sd: float | None = None
    autocorrelation: tuple[float, ...] = ()  # of the readings, from lag 1
    # The same of their normal scores, which are what is tested. Empty if there was no test.
    score_correlation: tuple[float, ...] = ()
    dependence: float | None = None  # the correlation that chance cannot explain, if there is one
    wander: Wander | None = None
    fitted_correlation: tuple[float, ...] = ()  # what that wander would show in such a file

    @property
    def alternates(self) -> bool:
        """Whether a large reading tends to follow a small one, which no wander can describe."""
        return self.dependence is not None and self.dependence < 0


def study_order(values: Floats) -> Order:
    """Of readings that vary."""
    plain = autocorrelation(values)
    if is_sorted(values):
        return Order(sorted=True, autocorrelation=plain)
    correlation, scores = dependence(values), normal_scores(values)
    wander = estimate_wander(values) if correlation and correlation > 0 else None
    return Order(
        short_term_sd=float(np.abs(np.diff(values)).mean()) / _D2,
        autocorrelation=plain,
        score_correlation=autocorrelation(scores) if len(values) >= LEAST_READINGS else (),
        dependence=correlation,
        wander=wander,
        fitted_correlation=_as_seen(wander, scores, len(plain)) if wander else (),
    )


def _as_seen(wander: Wander, scores: Floats, most: int) -> tuple[float, ...]:
    """The gauge's step thins a correlation, and the file's own mean takes up some of the wander."""
    n, lags, visible = len(scores), np.arange(1.0, most + 1), float(np.mean(scores**2))
    in_mean = (1 + visible * (wander.inflation(n) - 1)) / n
    about_mean = (visible * wander.correlation(lags) - in_mean) / (1 - in_mean)
    return tuple((about_mean * (1 - lags / n)).tolist())


def chance_band(n: int) -> float:
    """Of n independent readings, 19 in 20 correlations lie within this of 0."""
    return 1.96 / math.sqrt(n)


def autocorrelation(values: Floats) -> tuple[float, ...]:
    """From lag 1 to a quarter of the length, beyond which the estimates say little."""
    centred = values - values.mean()
    centred /= np.abs(centred).max()
    total = centred @ centred
    lags = range(1, min(max(len(values) // 4, 1), _MOST_LAGS) + 1)
    return tuple(float(centred[lag:] @ centred[:-lag] / total) for lag in lags)
