"""Graded parts: shims, shells and balls, which are bought in a series of sizes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.units import SAME


@dataclass(frozen=True, eq=False)
class Grades:
    """The bought-in part of one fit, always to hand in each of its sizes."""

    name: str  # with its position, if it has one: "shim", "shell.3"
    sizes: Floats  # ascending
    tolerance: tuple[float, float]
    coefficient: float  # of all its parts together
    by_reading: bool = False
    tie_up: bool = True
    parts: int = 1  # that the fit takes, all of one grade
    service_level: float = 0.95

    @cached_property
    def middles(self) -> Floats:
        """The mean true size of each grade."""
        return self.sizes + sum(self.tolerance) / 2

    @property
    def middle_size(self) -> float:
        """The mean true size of the grade in the middle of the series."""
        return float(self.middles[len(self.middles) // 2])

    @property
    def spread(self) -> float:
        """The width that a grade's own tolerance adds to the stack-up."""
        return abs(self.coefficient) * (self.tolerance[1] - self.tolerance[0])

    def true_sizes(self, grades: Ints, rng: np.random.Generator) -> Floats:
        """For each assembly, the mean true size of the parts that it takes of its grade."""
        errors = rng.uniform(*self.tolerance, (len(grades), self.parts))
        return self.sizes[grades] + errors.mean(axis=1)

    def nearest(self, ideal: Floats) -> Ints:
        """The grade nearest each ideal size."""
        halfway = (self.middles[:-1] + self.middles[1:]) / 2
        return np.searchsorted(halfway, ideal + (SAME if self.tie_up else -SAME))

    def misses(self, smallest: Floats, largest: Floats) -> tuple[Floats, Floats]:
        """The extremes of (nearest grade − ideal size) over each interval of ideal sizes."""
        first, last = self.nearest(smallest), self.nearest(largest)
        half_step = self._widest_step[first, last] / 2
        return (
            np.minimum(self.middles[last] - largest, -half_step),
            np.maximum(self.middles[first] - smallest, half_step),
        )

    @cached_property
    def _widest_step(self) -> Floats:
        """[i, j] is the widest step between grades i and j; −inf where there is none."""
        steps = np.diff(self.sizes, prepend=self.sizes[0])
        index = np.arange(len(steps))
        return np.maximum.accumulate(np.where(index > index[:, None], steps, -np.inf), axis=1)
