"""What an assembly costs, according to what is sought. It is nothing if all is well with it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats
from simulator.matching.programs import risk
from simulator.product.frame import Frame
from simulator.product.product import Product
from simulator.units import SAME, snap

_FORBIDDEN = 1e6  # more than the assemblies of one trade can gain
_UNWANTED = 100  # more than the risk of an assembly, and than its fits' shares outside together


class Cost(NamedTuple):
    """`overall` of the sum, over an assembly's fits, of `of_fit`."""

    of_fit: Callable[[int, Floats, Floats], Floats]  # from the fit's number, and its two limits
    overall: Callable[[Floats], Floats] = lambda total: total


def overshoot(product: Product, frame: Frame) -> Cost:
    """The square of how far each fit sticks out, in hundredths of a share: all should give way."""
    scales = (100 / product.yardsticks) ** 2

    def of_fit(f: int, lower: Floats, upper: Floats) -> Floats:
        below, above = frame.lower[f] - SAME - lower, upper - SAME - frame.upper[f]
        return (np.maximum(below, 0) ** 2 + np.maximum(above, 0) ** 2) * scales[f]

    return Cost(of_fit)


def unsteadiness(product: Product, frame: Frame, means: Floats) -> Cost:
    """The square of each fit's distance from its mean, and far more for leaving the frame."""
    sticks_out = overshoot(product, frame).of_fit

    def of_fit(f: int, lower: Floats, upper: Floats) -> Floats:
        off = snap((lower + upper) / 2 - means[f]) / product.yardsticks[f]
        return off**2 + (sticks_out(f, lower, upper) > 0) * _FORBIDDEN

    return Cost(of_fit)


def loss(product: Product, frame: Frame) -> Cost:
    """About 1 for an assembly that sticks out at all: those that must should take the bad parts."""

    def overall(total: Floats) -> Floats:
        return (total > 0) * (1.1 - 0.1 / (1 + np.sqrt(total) / 10))

    return Cost(overshoot(product, frame).of_fit, overall)


def risk_within(product: Product, frame: Frame | None = None) -> Cost:
    """The risk, and a little for each fit that adds to it; and far more for leaving any frame."""
    beyond = None if frame is None else overshoot(product, frame)

    def of_fit(f: int, lower: Floats, upper: Floats) -> Floats:
        outside = risk.share_outside(product.fits[f], lower, upper)
        if beyond is None:
            return outside
        sticks_out = beyond.of_fit(f, lower, upper)
        return outside + (sticks_out > 0) * _UNWANTED + sticks_out

    def overall(total: Floats) -> Floats:
        within = np.ceil(np.minimum(total, 1) * risk.CERTAIN) + total / 4
        return np.where(total < _UNWANTED, within, total)

    return Cost(of_fit, overall)
