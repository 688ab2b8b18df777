"""Distributions to draw from. The scenario's tables for them are in `scenario/distributions.py`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from simulator.arrays import Floats
from simulator.process.quantiles import Quantiles
from simulator.process.special import ndtr, owens_t

_KERNELS_AT_ONCE = 2**20
_KERNELS_PER_SD = (
    32  # merging values this close loses under a ten-thousandth of a kernel's variance
)


class Distribution(Protocol):
    @property
    def mean(self) -> float: ...

    @property
    def continuous(self) -> bool:
        """Whether it has a density, and `below` is quick enough to call on a fine grid."""

    def below(self, x: Floats) -> Floats:
        """The probability of a value less than each x."""

    def draw(self, rng: np.random.Generator, n: int) -> Floats: ...

    def at_score(self, scores: Floats) -> Floats:
        """The quantiles at these standard normal scores."""


@dataclass(frozen=True, eq=False)
class Parametric:
    """A frozen SciPy distribution."""

    frozen: Any
    mean: float
    continuous: bool = True

    def below(self, x: Floats) -> Floats:
        if self.frozen.dist.name == "skewnorm":
            # SciPy integrates the short tail point by point, at a millisecond each.
            shape, location, scale = self.frozen.args
            z = (x - location) / scale
            return np.asarray(np.clip(ndtr(z) - 2 * owens_t(z, shape), 0, 1))
        with np.errstate(over="ignore"):
            return np.asarray(self.frozen.cdf(x))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return np.asarray(self.frozen.rvs(size=n, random_state=rng))

    def at_score(self, scores: Floats) -> Floats:
        return self._quantiles.at_score(scores)

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles.of(self.below, self.mean)


@dataclass(frozen=True)
class Gaussian:
    """This and `Bars` are the commonest, and spare a run the half second of loading scipy.stats."""

    mean: float
    sd: float
    continuous: bool = True

    def below(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(ndtr((x - self.mean) / self.sd))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return self.at_score(rng.standard_normal(n))

    def at_score(self, scores: Floats) -> Floats:
        return scores * self.sd + self.mean


@dataclass(frozen=True, eq=False)
class Bars:
    """A histogram: uniform between each edge and the next."""

    edges: Floats
    shares: Floats  # below each edge
    continuous: bool = True

    @classmethod
    def of(cls, edges: Floats, counts: Floats) -> "Bars":
        totals = np.r_[0, np.cumsum(counts)]
        return cls(edges, totals / totals[-1])

    @property
    def mean(self) -> float:
        return float(np.diff(self.shares) @ (self.edges[:-1] + self.edges[1:]) / 2)

    def below(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.edges, self.shares))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return np.interp(rng.random(n), self.shares, self.edges)

    def at_score(self, scores: Floats) -> Floats:
        # Short of 1, which would be taken for the last edge even where the last bars are empty.
        return np.asarray(np.interp(np.minimum(ndtr(scores), 1 - 1e-15), self.shares, self.edges))


@dataclass(frozen=True)
class Constant:
    mean: float
    continuous: bool = False

    def below(self, x: Floats) -> Floats:
        return (self.mean < x).astype(float)

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return np.full(n, self.mean)

    def at_score(self, scores: Floats) -> Floats:
        return np.full(np.shape(scores), self.mean)


@dataclass(frozen=True, eq=False)
class Resampled:
    """Measured values, drawn with replacement, each with normal noise of sd `noise`."""

    values: Floats
    noise: float = 0.0
    continuous: bool = False

    @classmethod
    def smoothed(cls, values: Floats, bandwidth: float) -> "Resampled":
        """A kernel density, shrunk towards the mean so that it keeps the values' variance."""
        mean, sd = values.mean(), values.std()
        if sd == 0 or bandwidth == 0:
            return cls(values)
        shrink = sd / np.hypot(sd, bandwidth)
        return cls(mean + (values - mean) * shrink, float(bandwidth * shrink))

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    def below(self, x: Floats) -> Floats:
        if not self.noise:
            return np.asarray(np.searchsorted(self._sorted, x) / len(self.values))
        centres, weights = self._kernels
        pieces = np.array_split(np.ravel(x), 1 + np.size(x) * len(centres) // _KERNELS_AT_ONCE)
        shares = [ndtr((piece[:, None] - centres) / self.noise) @ weights for piece in pieces]
        return np.concatenate(shares).reshape(np.shape(x))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        drawn = rng.choice(self.values, n)
        return drawn + rng.normal(0, self.noise, n) if self.noise else drawn

    def at_score(self, scores: Floats) -> Floats:
        if self.noise:
            return self._quantiles.at_score(scores)
        ranks = (ndtr(scores) * len(self.values)).astype(np.int64)
        return np.asarray(self._sorted.take(ranks, mode="clip"), float)

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(self.values)

    @cached_property
    def _kernels(self) -> tuple[Floats, Floats]:
        """The centres and weights of the kernels, with close neighbours merged."""
        cells = np.floor((self.values - self.mean) / self.noise * _KERNELS_PER_SD)
        _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
        return np.bincount(cell, self.values) / counts, counts / len(self.values)

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles.of(self.below, self.mean)


@dataclass(frozen=True, eq=False)
class Mixed:
    modes: tuple[Distribution, ...]
    weights: Floats  # they sum to one

    @property
    def mean(self) -> float:
        return float(self.weights @ [mode.mean for mode in self.modes])

    @property
    def continuous(self) -> bool:
        return all(mode.continuous for mode in self.modes)

    def below(self, x: Floats) -> Floats:
        return np.asarray(self.weights @ np.array([mode.below(x) for mode in self.modes]))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        which = rng.choice(len(self.modes), n, p=self.weights)
        return np.array([mode.draw(rng, n) for mode in self.modes])[which, np.arange(n)]

    def at_score(self, scores: Floats) -> Floats:
        return self._quantiles.at_score(scores)

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles.of(self.below, self.mean)
