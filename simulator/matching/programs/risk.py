"""How many of a plan's assemblies are likely to fall outside the limits, as far as bins can tell.

A group's stack-ups are taken to spread over its span as a triangle, as the sum of two evenly filled
bins does. Its *risk* is the share outside the limits, in twentieths, rounded up. So only a group
that lies wholly within limits has none, and plans that differ by a hair count as equally safe.
"""

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.plan import Plan
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import SAME

CERTAIN = 20  # the risk of a group that lies wholly outside


def share_outside(fit: Fit, lower: Floats, upper: Floats) -> Floats:
    if fit.limits is None:
        return np.zeros_like(lower)
    width = upper - lower
    below, above = fit.limits[0] - SAME - lower, upper - SAME - fit.limits[1]
    return _tail(below / width) + _tail(above / width)


def overshoot(fit: Fit, lower: float, upper: float) -> float:
    """How far a window reaches past the limits."""
    return max(fit.limits[0] - lower, upper - fit.limits[1], 0) if fit.limits else 0


def of_groups(product: Product, lower: Floats, upper: Floats) -> Ints:
    """From the groups' limits, which are fits × groups."""
    outside = sum(map(share_outside, product.fits, lower, upper))
    return np.ceil(np.minimum(outside, 1) * CERTAIN).astype(np.int64)


def of_plan(product: Product, plan: Plan) -> int:
    return int(of_groups(product, *product.limits_of(plan.marks)) @ plan.counts)


def _tail(reach: Floats) -> Floats:
    """The area of a triangle of width 1 and area 1, from one corner up to `reach`."""
    t = np.clip(reach, 0, 1)
    return np.where(t < 0.5, 2 * t**2, 1 - 2 * (1 - t) ** 2)
