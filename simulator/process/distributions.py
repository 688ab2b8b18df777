"""Distributions to draw from. The scenario's tables for them are in `scenario/distributions.py`."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.special import ndtr

from simulator.arrays import Floats


class Distribution(Protocol):
    @property
    def mean(self) -> float: ...

    @property
    def continuous(self) -> bool:
        """Whether it has a density, and `below` is quick enough to call on a fine grid."""

    def below(self, x: Floats) -> Floats:
        """The probability of a value less than each x."""

    def draw(self, rng: np.random.Generator, n: int) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Parametric:
    """A frozen SciPy distribution."""

    frozen: Any
    mean: float
    continuous: bool = True

    def below(self, x: Floats) -> Floats:
        return np.asarray(self.frozen.cdf(x))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return np.asarray(self.frozen.rvs(size=n, random_state=rng))


@dataclass(frozen=True)
class Constant:
    mean: float
    continuous: bool = False

    def below(self, x: Floats) -> Floats:
        return (self.mean < x).astype(float)

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        return np.full(n, self.mean)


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
        gaps = np.subtract.outer(x, self.values)
        return np.asarray((ndtr(gaps / self.noise) if self.noise else gaps > 0).mean(axis=-1))

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        drawn = rng.choice(self.values, n)
        return drawn + rng.normal(0, self.noise, n) if self.noise else drawn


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
