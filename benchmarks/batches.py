"""The batches that the matching methods are timed on."""

import numpy as np
from scipy import stats

import binmate
from simulator.matching.batch import Batch, Stock
from simulator.matching.plan import Plan
from simulator.matching.registry import find_method
from simulator.product.binning import Population, assign, make_edges
from simulator.product.fit import Chain


def case_2() -> Batch:
    found = binmate.plan("gearbox", settings={"matching.method": "exact"}).to_dict()
    stocks = (
        Stock(name, np.array(edges), np.array(found["counts"][name]))
        for name, edges in found["edges"].items()
    )
    return Batch(tuple(stocks), Chain((1, 1, 1)))


def synthetic(components: int, bins: int, rule: str, parts: int, seed: int) -> Batch:
    """Tolerances of 10 to 30 µm, and skewed processes a little off their middle."""
    rng, stocks = np.random.default_rng(seed), []
    shapes = rng.uniform([10, 0.4, -3], [30, 0.6, 3], (components, 3))
    for c, (width, centre, slant) in enumerate(shapes):
        tolerance = 0.0, float(round(width))
        unit = stats.skewnorm(slant)
        drawn = (unit.rvs(2 * parts, random_state=rng) - unit.mean()) / unit.std()
        readings = np.round(width * (centre + drawn / 6), 4)
        readings = readings[(readings >= 0) & (readings <= tolerance[1])][:parts]
        edges = make_edges(rule, bins, tolerance, lambda own=readings: Population.of_readings(own))
        own = assign(readings, edges)
        stocks.append(Stock(f"part{c}", edges, np.bincount(own, minlength=bins), own, readings))
    return Batch(tuple(stocks), Chain(tuple((-1) ** c for c in range(components))))


def match(method: str, batch: Batch, seed: int = 0) -> Plan:
    return find_method(method).match(batch, np.random.default_rng(seed))
