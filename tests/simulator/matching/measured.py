"""Batches of measured parts, and every way of mating a few, in arithmetic of their own."""

from itertools import permutations, product

import numpy as np

from simulator.matching.batch import Batch, Parts, Settings, Stock
from simulator.product.component import Component
from simulator.product.fit import Fit
from simulator.product.product import Product

EDGES = np.linspace(0, 12, 5)
# For each component its features and positions; for each fit, a coefficient per dimension.
SHAPES = {
    "pair": ([(1, 1), (1, 1)], [(1, -1)]),
    "three": ([(1, 1), (1, 1), (1, 1)], [(1, -1, 1)]),
    "spool": ([(2, 1), (2, 1)], [(1, 0, -1, 0), (0, 1, 0, -1)]),
    "taper": ([(2, 1), (2, 1)], [(1, -1, -1, 1), (0, 2, 0, 1)]),
    "ring": ([(1, 1), (2, 1), (2, 1)], [(1, -1, 0, 0, 0), (0, 0, 1, -1, 0), (1, 0, 0, 0, -1)]),
    "stack": ([(1, 1), (1, 2)], [(1, -1, -1)]),
    "twin": ([(2, 1), (1, 2)], [(1, 0, -1, 0), (0, 1, 0, -1)]),
    "apart": ([(1, 1)] * 4, [(1, 0, -1, 0), (0, 1, 0, 1)]),
}


def of_readings(readings, fits, positions=None, by_reading=False):
    """`readings` has parts × features for each component, within 0 to 12."""
    components, stocks = [], []
    for c, own in enumerate(readings):
        own = np.array(own, float).reshape(len(own), -1)
        names = [""] if own.shape[1] == 1 else [f"size{f}" for f in range(own.shape[1])]
        components.append(
            Component(f"part{c}", dict.fromkeys(names, EDGES), positions[c] if positions else 1)
        )
        stocks.append(
            Stock.of_parts(Parts(components[-1].marks_of(own), own), components[-1].marks)
        )
    product = Product(tuple(components), tuple(fits))
    return Batch(product, tuple(stocks), Settings(by_reading=by_reading))


def random_batch(rng, shape, worth, margin=None, grades=None, by_reading=False):
    """Each component has parts for `worth` assemblies. Limits lie `margin` from a target."""
    layout, coefficients = SHAPES[shape]
    readings = [
        rng.normal(rng.uniform(5, 7), 2, (n * positions, features)).clip(0, 12).round(1)
        for n, (features, positions) in zip(
            np.broadcast_to(worth, len(layout)), layout, strict=True
        )
    ]
    fits = []
    for f, own in enumerate(coefficients):
        target = 6.0 * sum(own) + 1
        limits = margin and (target - margin, target + margin)
        fits.append(Fit(own, 1.0, limits, target, grades if f == 0 else None, f"fit{f}"))
    return of_readings(readings, fits, [positions for _, positions in layout], by_reading)


def every_mating(batch):
    """The picks of every plan that builds all that the stock allows: plans × assemblies × seats."""
    choices = [
        np.array(list(permutations(range(total), batch.size * own.per_assembly)))
        for total, own in zip(batch.totals, batch.product.components, strict=True)
    ]
    choices = [own.reshape(len(own), batch.size, -1) for own in choices]
    choices[0] = choices[0][(np.diff(choices[0][..., 0]) > 0).all(axis=1)]
    which = np.array(list(product(*(range(len(own)) for own in choices)))).T
    return np.concatenate([own[rows] for own, rows in zip(choices, which, strict=True)], axis=2)


def stackups(batch, picks):
    """The last axis goes from positions to fits."""
    owners = [position.component for position in batch.product.positions]
    sizes = np.concatenate(
        [batch.stocks[c].parts.readings[picks[..., p]] for p, c in enumerate(owners)], axis=-1
    )
    found = []
    for fit in batch.product.fits:
        own = fit.offset + sizes @ fit.coefficients
        if grades := fit.grades:
            middles = np.minimum(sizes // 3, 3) * 3 + 1.5
            judged = own if grades.by_reading else fit.offset + middles @ fit.coefficients
            adds = grades.coefficient * (grades.sizes[::-1] + np.mean(grades.tolerance))
            own = own + adds[abs(judged[..., None] + adds - fit.target).round(6).argmin(axis=-1)]
        found.append(own)
    return np.stack(found, axis=-1).round(6)


def good(batch, picks):
    lower, upper = np.array([fit.limits for fit in batch.product.fits]).T
    own = stackups(batch, picks)
    return ((own >= lower) & (own <= upper)).all(axis=-1)


def worst_share(batch, picks):
    return (np.ptp(stackups(batch, picks), axis=-2) / batch.product.yardsticks).max(axis=-1)
