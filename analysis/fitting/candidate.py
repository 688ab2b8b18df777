"""A fitted distribution."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from analysis.fitting.families import Size, skew_normal_shape
from simulator.arrays import Floats


@dataclass(frozen=True)
class Candidate:
    """One family's best fit. Its curves are those of `size` as printed, after rounding."""

    family: str
    size: dict[str, Any]  # a scenario's size table
    bic: float
    fits: bool  # passes the goodness-of-fit check

    def pdf(self, x: Floats) -> Floats:
        """The density at these sizes."""
        return np.asarray(sum(weight * mode.pdf(x) for weight, mode in _modes(self.size)))

    def ppf(self, q: Floats) -> Floats:
        """The sizes below which these shares of the parts lie."""
        modes = _modes(self.size)
        quantiles = np.array([mode.ppf(q) for _, mode in modes])
        # A mixture's quantile lies between those of its modes.
        low, high = quantiles.min(axis=0), quantiles.max(axis=0)
        for _ in range(50 * (len(modes) > 1)):
            middle = (low + high) / 2
            under = sum(weight * mode.cdf(middle) for weight, mode in modes) < q
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return high


def _modes(size: Size) -> list[tuple[float, Any]]:
    return [(mode.get("weight", 1.0), _frozen(mode)) for mode in size.get("of", [size])]


def _frozen(size: Size) -> Any:
    mean, sd = size["mean"], size["sd"]
    if size["distribution"] == "skew-normal":
        return stats.skewnorm(*skew_normal_shape(mean, sd, size["skewness"]))
    if size["distribution"] == "lognormal":
        excess = mean - size["shift"]
        variance = math.log1p((sd / excess) ** 2)
        return stats.lognorm(math.sqrt(variance), size["shift"], excess * math.exp(-variance / 2))
    return stats.norm(mean, sd)
