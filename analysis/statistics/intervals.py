"""Means over replications with 95% intervals, each of a kind that suits its metric."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from simulator.arrays import Floats
from simulator.deferred import Deferred
from simulator.outcomes.metrics import Metric

special = Deferred("scipy.special")

ALPHA = 0.05


@dataclass(frozen=True)
class Estimate:
    mean: float | None  # None if there is no figure to give
    ci: tuple[float, float] | None = None  # None with fewer than two replications

    def to_dict(self) -> dict[str, Any]:
        return {"mean": self.mean, "ci": None if self.ci is None else list(self.ci)}

    @property
    def excludes_zero(self) -> bool:
        return self.ci is not None and not self.ci[0] <= 0 <= self.ci[1]


def estimate(metric: Metric, values: Floats, trials: float | None = None) -> Estimate:
    """The mean of one value per replication; NaN stands for a value that does not apply.

    `trials` is the number of assemblies behind a yield, over all the replications.
    """
    values = values[~np.isnan(values)]
    n = len(values)
    if n < 2:
        return Estimate(float(values[0]) if n else None)
    mean, error = mean_and_error(values)
    if metric.kind == "flag":
        return Estimate(mean, _binomial(mean, n))
    t = t_quantile(n, ALPHA)
    if trials:
        # Korn and Graubard (1998): a binomial interval on the number of independent trials that
        # would vary as these replications do.
        effective = mean * (1 - mean) / (error * t / _z(ALPHA)) ** 2 if error else math.inf
        return Estimate(mean, _binomial(mean, min(effective, trials)))
    return _within(mean, t * error, *metric.bounds)


def difference(metric: Metric, values: Floats, baseline: Floats, comparisons: int) -> Estimate:
    """The mean of `values − baseline`, replication by replication.

    The intervals of all `comparisons` hold together with 95% confidence (Bonferroni).
    """
    pairs = paired(values, baseline)
    n = len(pairs)
    if n < 2:
        return Estimate(float(pairs[0]) if n else None)
    mean, error = mean_and_error(pairs)
    alpha = ALPHA / max(comparisons, 1)
    span = metric.bounds[1] - metric.bounds[0]
    if metric.kind != "flag":
        return _within(mean, t_quantile(n, alpha) * error, -span, span)
    # Bonett and Price (2012) for paired proportions: one more pair is added each way.
    gained, lost = (((pairs == sign).sum() + 1) / (n + 2) for sign in (1, -1))
    half = _z(alpha) * math.sqrt((gained + lost - (gained - lost) ** 2) / (n + 2))
    low, high = max(gained - lost - half, -1), min(gained - lost + half, 1)
    return Estimate(mean, (float(min(low, mean)), float(max(high, mean))))


def paired(values: Floats, baseline: Floats) -> Floats:
    """Differences in the replications where both have a value. Rounding noise is no difference."""
    n = min(len(values), len(baseline))
    pairs = values[:n] - baseline[:n]
    pairs[abs(pairs) <= 1e-12 * abs(baseline[:n])] = 0.0
    return pairs[~np.isnan(pairs)]


def mean_and_error(values: Floats) -> tuple[float, float]:
    """The mean and its standard error. Equal values give exactly that value, and 0."""
    # Shares are rounded to 12 decimals, so equal differences of them may be 2e-12 apart.
    if np.ptp(values) <= max(1e-12 * abs(values[0]), 3e-12):
        return float(values[0]), 0.0
    return float(values.mean()), float(values.std(ddof=1) / math.sqrt(len(values)))


def _within(mean: float, half: float, lowest: float, highest: float) -> Estimate:
    return Estimate(mean, (float(max(mean - half, lowest)), float(min(mean + half, highest))))


def _binomial(share: float, trials: float) -> tuple[float, float]:
    """Clopper and Pearson's interval."""
    hits, misses = share * trials, (1 - share) * trials
    low = special.betaincinv(hits, misses + 1, ALPHA / 2) if hits > 0 else 0.0
    high = special.betaincinv(hits + 1, misses, 1 - ALPHA / 2) if misses > 0 else 1.0
    return float(low), float(high)


def t_quantile(n: int, alpha: float) -> float:
    """The standard errors that the mean of `n` values passes, either way, with chance `alpha`."""
    return float(special.stdtrit(n - 1, 1 - alpha / 2))


def _z(alpha: float) -> float:
    return float(special.ndtri(1 - alpha / 2))
