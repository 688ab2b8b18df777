"""Wander: a machine's sizes stay near those it has just made.

A part's normal score is √share × w + √(1 − share) × e, where e is the part's own and w is a
stationary AR(1) series; both are standard normal. The size is the quantile at that score, so wander
changes the order of the sizes and leaves their distribution as it is.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from simulator.arrays import Floats

_FORGOTTEN = 40  # time scales, after which exp(−k) is below a float's precision


class Normals(Protocol):
    """A random generator, or anything else that gives independent standard normals."""

    def standard_normal(self, size: int, /) -> Floats: ...


@dataclass(frozen=True)
class Wander:
    # Of each series: its share of the scores' variance, and its time scale in parts.
    scales: tuple[tuple[float, float], ...]

    @property
    def share(self) -> float:
        """Of all the series together."""
        return min(sum(share for share, _ in self.scales), 1.0)

    def correlation(self, lags: Floats) -> Floats:
        """Between the scores of parts that are `lags` apart, from 1."""
        return np.asarray(sum(share * np.exp(-lags / parts) for share, parts in self.scales))

    def inflation(self, n: int, power: int = 1) -> float:
        """The variance of the mean of n consecutive scores, over that of n independent ones.

        With a `power`, the same for the scores' Hermite polynomial of that degree: 3 for skewness.
        """
        lags = np.arange(1.0, n)
        return 1 + 2 * float((1 - lags / n) @ self.correlation(lags) ** power)

    def series(self, rng: Normals) -> Callable[[Floats], Floats]:
        """One machine's wander: it turns each block of the parts' own scores into wandering ones.

        It calls `rng` once for each scale and block.
        """
        last: list[float | None] = [None] * len(self.scales)

        def wandering(own: Floats) -> Floats:
            scores = math.sqrt(1 - self.share) * own
            for index, (share, parts) in enumerate(self.scales if len(own) else ()):
                slow = _carry_on(last[index], rng.standard_normal(len(own)), parts)
                last[index] = float(slow[-1])
                scores += math.sqrt(share) * slow
            return scores

        return wandering


def _carry_on(last: float | None, shocks: Floats, parts: float) -> Floats:
    """The next values of a standard normal AR(1) series. With no `last`, it starts anywhere."""
    series = math.sqrt(-math.expm1(-2 / parts)) * shocks
    series[0] = shocks[0] if last is None else series[0] + math.exp(-1 / parts) * last
    # Each pass doubles the number of earlier shocks that a value has taken in.
    # scipy.signal.lfilter would do the same, but takes longer to load than a run spends here.
    reach = 1
    while reach < min(len(series), _FORGOTTEN * parts):
        series[reach:] += math.exp(-reach / parts) * series[:-reach]
        reach *= 2
    return series
