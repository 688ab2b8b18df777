"""A window for each fit: the limits themselves, or what a search tries to keep within."""

from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats
from simulator.product.product import Product
from simulator.units import SAME


class Frame(NamedTuple):
    """For each fit, the least and the most that its stack-up may be."""

    lower: Floats
    upper: Floats

    @classmethod
    def of_limits(cls, product: Product) -> "Frame":
        return cls(*np.array([fit.limits or (-np.inf, np.inf) for fit in product.fits], float).T)

    @classmethod
    def around(cls, stackups: Floats) -> "Frame":
        return cls(stackups.min(axis=0), stackups.max(axis=0))

    @property
    def widths(self) -> Floats:
        return self.upper - self.lower

    def holds(self, stackups: Floats) -> Bools:
        """Assemblies × fits: which stack-ups are inside."""
        return (stackups >= self.lower - SAME) & (stackups <= self.upper + SAME)

    def resized(self, widths: Floats) -> "Frame":
        margin = (widths - self.widths) / 2
        return Frame(self.lower - margin, self.upper + margin)

    def moved_into(self, other: "Frame") -> "Frame":
        widths = np.minimum(self.widths, other.widths)
        lower = np.clip(self.lower, other.lower, other.upper - widths)
        return Frame(lower, lower + widths)
