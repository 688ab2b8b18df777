"""What the order of the readings says about their process."""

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
    visible: float = 1.0  # the share of a correlation that the gauge's step lets through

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
    tested = len(values) >= LEAST_READINGS
    return Order(
        short_term_sd=float(np.abs(np.diff(values)).mean()) / _D2,
        autocorrelation=plain,
        score_correlation=autocorrelation(scores) if tested else (),
        dependence=correlation,
        wander=estimate_wander(values) if correlation and correlation > 0 else None,
        visible=float(np.mean(scores**2)),
    )


def autocorrelation(values: Floats) -> tuple[float, ...]:
    """From lag 1 to a quarter of the length, beyond which the estimates say little."""
    centred = values - values.mean()
    centred /= np.abs(centred).max()
    total = centred @ centred
    lags = range(1, min(max(len(values) // 4, 1), _MOST_LAGS) + 1)
    return tuple(float(centred[lag:] @ centred[:-lag] / total) for lag in lags)
