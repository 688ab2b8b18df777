"""What an assembly's stack-up is: from sizes, from bins, and with a bought-in graded part.

Every length here is in µm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.units import SAME, snap


@dataclass(frozen=True, eq=False)
class Grades:
    """A bought-in component, always to hand in each of its sizes."""

    name: str
    sizes: Floats  # ascending
    tolerance: tuple[float, float]
    coefficient: float
    by_reading: bool = False
    tie_up: bool = True

    @cached_property
    def middles(self) -> Floats:
        """The mean true size of each grade."""
        return self.sizes + sum(self.tolerance) / 2

    @property
    def spread(self) -> float:
        """The width that a grade's own tolerance adds to the stack-up."""
        return abs(self.coefficient) * (self.tolerance[1] - self.tolerance[0])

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


@dataclass(frozen=True, eq=False)
class Chain:
    """The dimension chain: offset + Σ coefficient × size, and what it should come to."""

    coefficients: tuple[float, ...]  # of the machined components
    offset: float = 0.0
    limits: tuple[float, float] | None = None
    target: float | None = None
    grades: Grades | None = None

    def machined(self, sizes: Sequence[Floats]) -> Floats:
        """The stack-up before any graded part, from one array of sizes per component."""
        return np.asarray(
            sum((c * size for c, size in zip(self.coefficients, sizes, strict=True)), self.offset)
        )

    def with_grade(self, machined: Floats, grade_sizes: Floats) -> Floats:
        """The whole stack-up, given the size of each assembly's graded part."""
        assert self.grades is not None
        return machined + self.grades.coefficient * grade_sizes

    def within_limits(self, stackups: Floats) -> Bools:
        assert self.limits is not None
        return (stackups >= self.limits[0] - SAME) & (stackups <= self.limits[1] + SAME)

    def bin_spans(self, edges: Sequence[Floats]) -> list[tuple[Floats, Floats]]:
        """For each component, the least and the most that each bin adds to the stack-up."""
        ends = [(c * e[:-1], c * e[1:]) for c, e in zip(self.coefficients, edges, strict=True)]
        return [(np.minimum(a, b), np.maximum(a, b)) for a, b in ends]

    def machined_span(self, edges: Sequence[Floats], bins: Ints) -> tuple[Floats, Floats]:
        """The limits of each row of `bins`, before any graded part."""
        low, high = np.full((2, len(bins)), self.offset)
        for (least, most), column in zip(self.bin_spans(edges), bins.T, strict=True):
            low += least[column]
            high += most[column]
        return low, high

    def whole_span(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Limits of the whole stack-up, from those of its machined part."""
        grades = self.grades
        if grades is None:
            return low, high
        if grades.by_reading:
            a, b = self._ideal(low), self._ideal(high)
            under, over = grades.misses(np.minimum(a, b), np.maximum(a, b))
            a, b = (self._aim + grades.coefficient * miss for miss in (under, over))
            low, high = np.minimum(a, b), np.maximum(a, b)
        else:
            chosen = grades.middles[self.select((low + high) / 2)]
            low, high = self.with_grade(low, chosen), self.with_grade(high, chosen)
        return low - grades.spread / 2, high + grades.spread / 2

    def group_limits(self, edges: Sequence[Floats], bins: Ints) -> tuple[Floats, Floats]:
        """The lowest and highest stack-up that each row of `bins` allows."""
        low, high = self.whole_span(*self.machined_span(edges, bins))
        return snap(low), snap(high)

    def select(self, machined: Floats) -> Ints:
        """The grade that brings each machined stack-up nearest the target."""
        assert self.grades is not None
        return self.grades.nearest(self._ideal(machined))

    def select_by_bin(self, edges: Sequence[Floats], bins: Ints) -> Ints:
        """The grade for each row of `bins`, as a selection chart gives it."""
        low, high = self.machined_span(edges, bins)
        return self.select((low + high) / 2)

    def select_for(self, edges: Sequence[Floats], bins: Ints, readings: Sequence[Floats]) -> Ints:
        """The grade of each assembly, by whichever rule the graded component states."""
        assert self.grades is not None
        if self.grades.by_reading:
            return self.select(self.machined(readings))
        return self.select_by_bin(edges, bins)

    def beyond_grades(self, machined: Floats) -> Bools:
        """Which machined stack-ups no grade, at its mean size, brings within limits."""
        assert self.grades is not None and self.limits is not None
        ends = [(limit - machined) / self.grades.coefficient for limit in self.limits]
        middles = self.grades.middles
        below = np.searchsorted(middles, np.minimum(*ends) - SAME)
        return np.searchsorted(middles, np.maximum(*ends) + SAME) == below

    @property
    def _aim(self) -> float:
        assert self.target is not None
        return self.target

    def _ideal(self, machined: Floats) -> Floats:
        assert self.grades is not None
        return (self._aim - machined) / self.grades.coefficient
