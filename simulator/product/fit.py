"""A fit: its stack-up from sizes, and from a span of sizes, with any graded part."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.product.grades import Grades
from simulator.units import SAME

ONLY_FIT = "assembly"  # the name of the fit of a scenario that has no [fits]


@dataclass(frozen=True, eq=False)
class Fit:
    """offset + Σ coefficient × size, and what that should come to."""

    coefficients: tuple[float, ...]  # one for each of the product's dimensions; 0 if not in the fit
    offset: float = 0.0
    limits: tuple[float, float] | None = None
    target: float | None = None
    grades: Grades | None = None
    name: str = ONLY_FIT

    @cached_property
    def terms(self) -> list[tuple[int, float]]:
        """The dimensions that are in the fit, each with its coefficient."""
        return [(d, c) for d, c in enumerate(self.coefficients) if c]

    @property
    def allowance(self) -> float | None:
        """The width of the limits, if there are two finite ones."""
        width = self.limits[1] - self.limits[0] if self.limits else math.inf
        return width if math.isfinite(width) else None

    def machined(self, sizes: Floats) -> Floats:
        """The stack-up before any graded part. `sizes` is assemblies × dimensions."""
        return np.asarray(sum((c * sizes[..., d] for d, c in self.terms), self.offset))

    def with_grade(self, machined: Floats, grade_sizes: Floats) -> Floats:
        """The whole stack-up, given the size of each assembly's graded part."""
        assert self.grades is not None
        return machined + self.grades.coefficient * grade_sizes

    def within_limits(self, stackups: Floats) -> Bools:
        """Without limits, every stack-up is within them."""
        lower, upper = self.limits or (-math.inf, math.inf)
        return (stackups >= lower - SAME) & (stackups <= upper + SAME)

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

    def select(self, machined: Floats) -> Ints:
        """The grade that brings each machined stack-up nearest the target."""
        assert self.grades is not None
        return self.grades.nearest(self._ideal(machined))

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
