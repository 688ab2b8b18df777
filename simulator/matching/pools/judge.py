"""What a station can tell of an assembly beforehand: from its parts' bins, or their readings.

Each part adds to some *sums*, which are layers × fits × assemblies. By bin, the two layers are the
lowest and the highest stack-up. By reading there is one, the stack-up itself; and a second, from
the bins' middles, if a grade is taken from a chart.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import SAME

_NO_LIMITS = -math.inf, math.inf


class Judge(ABC):
    def __init__(self, product: Product):
        fits = product.fits
        self._graded = [(f, fit) for f, fit in enumerate(fits) if fit.grades]
        self._lower, self._upper = _columns([fit.limits or _NO_LIMITS for fit in fits])
        self._lower, self._upper = self._lower - SAME, self._upper + SAME
        self._aims = _columns([_aim(fit) for fit in fits])
        self._easiest = np.array([[_easiest(fit)] for fit in fits])
        self._weights = product.yardsticks**-2.0
        self.offsets = np.array([[[fit.offset] for fit in fits]])

    @abstractmethod
    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        """What each of these parts would add to the sums, in this position."""

    @abstractmethod
    def stackups(self, sums: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest, with any graded part: both fits × assemblies."""

    @abstractmethod
    def centres(self, sums: Floats) -> Floats:
        """Before any graded part: fits × assemblies."""

    def within_limits(self, sums: Floats) -> Bools:
        low, high = self.stackups(sums)
        each = (low >= self._lower) & (high <= self._upper)
        return each[0] if len(each) == 1 else np.logical_and.reduce(each)

    def distances(self, sums: Floats) -> Floats:
        """From the targets, squared. They are whole numbers, so that like assemblies tie."""
        low, high = self.stackups(sums)
        middles = low if low is high else (low + high) / 2
        off = middles - np.minimum(np.maximum(middles, self._aims[0]), self._aims[1])
        return np.rint(1e12 * self._weights @ (off * off))

    def at_best(self, sums: Floats, least: Floats, most: Floats) -> Floats:
        """The sums, were the parts still to come to add what suits each fit, within these ends."""
        return sums + np.minimum(np.maximum(self._easiest - self.centres(sums), least), most)


class ByBin(Judge):
    def __init__(self, product: Product):
        super().__init__(product)
        self._spans = [np.array(span) for span in product.spans]

    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        return self._spans[position].take(marks, axis=2)

    def stackups(self, sums: Floats) -> tuple[Floats, Floats]:
        if self._graded:
            sums = sums.copy()
        for f, fit in self._graded:
            sums[:, f] = fit.whole_span(*sums[:, f])
        return sums[0], sums[1]

    def centres(self, sums: Floats) -> Floats:
        return (sums[0] + sums[1]) / 2


class ByReading(Judge):
    def __init__(self, product: Product):
        super().__init__(product)
        coefficients = np.array([[fit.coefficients for fit in product.fits]], float)
        self._coefficients = [coefficients[..., own.dimensions] for own in product.positions]
        charted = any(fit.grades and not fit.grades.by_reading for fit in product.fits)
        self._middles = [np.mean(span, axis=0) for span in product.spans] if charted else None

    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        own = self._coefficients[position].dot(readings.T)
        if self._middles is None:
            return own
        return np.array([own[0], self._middles[position][:, marks]])

    def stackups(self, sums: Floats) -> tuple[Floats, Floats]:
        whole = sums[0].copy() if self._graded else sums[0]
        for f, fit in self._graded:
            assert fit.grades is not None
            grades = fit.select(sums[0 if fit.grades.by_reading else 1, f])
            whole[f] = fit.with_grade(whole[f], fit.grades.middles[grades])
        return whole, whole

    def centres(self, sums: Floats) -> Floats:
        return sums[0]


def _columns(pairs: list[tuple[float, float]]) -> Floats:
    return np.array(pairs, float).T[..., None]


def _aim(fit: Fit) -> tuple[float, float]:
    """The stack-ups that are as good as any."""
    return (fit.limits or _NO_LIMITS) if fit.target is None else (fit.target, fit.target)


def _easiest(fit: Fit) -> float:
    """The stack-up before any graded part that lies deepest within the limits."""
    middle = sum(fit.limits) / 2 if fit.limits else 0.0
    if fit.grades is None:
        return middle
    assert fit.target is not None
    return fit.target - fit.grades.coefficient * fit.grades.middle_size
