"""What a station can tell of an assembly beforehand: from its parts' bins, or their readings.

Each part adds to some *sums*, which have a column for each assembly. By bin, their rows are each
fit's lowest stack-up, and then each fit's highest. By reading they are each fit's stack-up; and, if
a grade is taken from a chart, the same again from the bins' middles.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import SAME

_NO_LIMITS = -math.inf, math.inf
_HALF = np.array(0.5)  # numbers here are arrays, which spares NumPy a conversion in each step


class Judge(ABC):
    def __init__(self, product: Product, layers: int):
        """The sums have so many rows for each fit."""
        fits = product.fits
        self._fits, self._layers = fits, layers
        limits = np.add([fit.limits or _NO_LIMITS for fit in fits], [-SAME, SAME])
        self._limits = [(np.array(lower), np.array(upper)) for lower, upper in limits]
        self._aims = [
            (f, None if fit.target is None else np.array(fit.target), np.array(1e6 / yardstick))
            for f, (fit, yardstick) in enumerate(zip(fits, product.yardsticks, strict=True))
            if fit.limits or fit.target is not None
        ]
        self._easiest = np.array([[_easiest(fit)] for fit in fits])
        self.offsets = np.array([[fit.offset] for fit in fits * layers], float)

    @abstractmethod
    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        """What each of these parts would add in this position. `readings` is features × parts."""

    @abstractmethod
    def stackups(self, sums: Floats, f: int) -> tuple[Floats, Floats]:
        """One fit's lowest and highest, with any graded part."""

    @abstractmethod
    def centres(self, sums: Floats) -> Floats:
        """Before any graded part: fits × assemblies."""

    def within_limits(self, sums: Floats) -> Bools:
        within = None
        for f, (lower, upper) in enumerate(self._limits):
            low, high = self.stackups(sums, f)
            own = (low >= lower) & (high <= upper)
            within = own if within is None else within & own
        assert within is not None
        return within

    def distances(self, sums: Floats) -> Floats:
        """From the targets, or else the limits: in millionths of a share, so that like ones tie."""
        found = None
        for f, target, scale in self._aims:
            low, high = self.stackups(sums, f)
            middles = low if low is high else (low + high) * _HALF
            aim = middles.clip(*self._limits[f]) if target is None else target
            off = (middles - aim) * scale
            found = abs(off) if found is None else np.hypot(found, off)
        assert found is not None
        return np.rint(found)

    def at_best(self, sums: Floats, least: Floats, most: Floats) -> Floats:
        """The sums, were the parts still to come to add what suits each fit, within these ends."""
        shifts = np.clip(self._easiest - self.centres(sums), least, most)
        return sums + np.tile(shifts, (self._layers, 1))


class ByBin(Judge):
    def __init__(self, product: Product):
        super().__init__(product, layers=2)
        self._spans = [np.vstack(span) for span in product.spans]

    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        return self._spans[position].take(marks, 1)

    def stackups(self, sums: Floats, f: int) -> tuple[Floats, Floats]:
        return self._fits[f].whole_span(sums[f], sums[f + len(self._fits)])

    def centres(self, sums: Floats) -> Floats:
        return (sums[: len(self._fits)] + sums[len(self._fits) :]) / 2


class ByReading(Judge):
    def __init__(self, product: Product):
        charted = any(fit.grades and not fit.grades.by_reading for fit in product.fits)
        super().__init__(product, layers=1 + charted)
        coefficients = np.array([fit.coefficients for fit in product.fits], float)
        self._coefficients = [coefficients[:, own.dimensions].copy() for own in product.positions]
        self._middles = [np.mean(span, axis=0) for span in product.spans] if charted else None

    def adds(self, position: int, marks: Ints, readings: Floats) -> Floats:
        own = self._coefficients[position].dot(readings)
        return own if self._middles is None else np.vstack([own, self._middles[position][:, marks]])

    def stackups(self, sums: Floats, f: int) -> tuple[Floats, Floats]:
        fit, whole = self._fits[f], sums[f]
        if fit.grades:
            grades = fit.select(whole if fit.grades.by_reading else sums[f + len(self._fits)])
            whole = fit.with_grade(whole, fit.grades.middles[grades])
        return whole, whole

    def centres(self, sums: Floats) -> Floats:
        return sums[: len(self._fits)]


def _easiest(fit: Fit) -> float:
    """The stack-up before any graded part that lies deepest within the limits."""
    if fit.grades is None:
        return sum(fit.limits) / 2 if fit.limits else fit.target or 0.0
    assert fit.target is not None
    return fit.target - fit.grades.coefficient * fit.grades.middle_size
