"""The batches that the matching methods are timed on."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from simulator.arrays import Floats
from simulator.matching.batch import Batch, Parts, Stock
from simulator.matching.plan import Plan
from simulator.matching.registry import find_method
from simulator.product.binning import Population, make_edges
from simulator.product.component import ONLY_FEATURE, Component
from simulator.product.fit import Fit
from simulator.product.product import Product


def _components(edges: Sequence[Floats]) -> tuple[Component, ...]:
    return tuple(Component(f"part{c}", {ONLY_FEATURE: own}) for c, own in enumerate(edges))


def case_2() -> Batch:
    """The paper's gearbox."""
    counts = [9, 50, 175, 375, 256, 135], [10, 111, 438, 321, 108, 12], [12, 67, 220, 390, 236, 75]
    components = _components([np.linspace(0, width, 7) for width in (12, 15, 18)])
    stocks = tuple(Stock(np.array(held)) for held in counts)
    return Batch(Product(components, (Fit((1, 1, 1)),)), stocks)


def synthetic(components: int, bins: int, rule: str, parts: int, seed: int) -> Batch:
    """Tolerances of 10 to 30 µm, and skewed processes a little off their middle."""
    rng, edges, sizes = np.random.default_rng(seed), [], []
    for width, centre, slant in rng.uniform([10, 0.4, -3], [30, 0.6, 3], (components, 3)):
        tolerance = 0.0, float(round(width))
        unit = stats.skewnorm(slant)
        drawn = (unit.rvs(2 * parts, random_state=rng) - unit.mean()) / unit.std()
        readings = np.round(width * (centre + drawn / 6), 4)
        readings = readings[(readings >= 0) & (readings <= tolerance[1])][:parts]
        edges.append(
            make_edges(rule, bins, tolerance, lambda own=readings: Population.of_readings(own))
        )
        sizes.append(readings[:, None])
    product = Product(_components(edges), (Fit(tuple((-1) ** c for c in range(components))),))
    stocks = (
        Stock.of_parts(Parts(own.marks_of(readings), readings), own.marks)
        for own, readings in zip(product.components, sizes, strict=True)
    )
    return Batch(product, tuple(stocks))


def match(method: str, batch: Batch, seed: int = 0) -> Plan:
    return find_method(method).match(batch, np.random.default_rng(seed))
