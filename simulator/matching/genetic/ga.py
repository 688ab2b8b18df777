"""The genetic algorithm of Rezaei Aderiani, Wärmefjord and Söderberg (2018), section 4.

The paper has one fit, and orders the bins of each component. Here each position's marks are
ordered, for the least worst share.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.compiled import charts_of
from simulator.matching.genetic import kernel
from simulator.product.product import Product


class Evolved(NamedTuple):
    slots: Ints  # positions × slots: the marks, in their best order
    generations: int


class _Tables(NamedTuple):
    low: Floats  # fits × positions × marks
    high: Floats
    weights: Floats
    grading: kernel.Grading | None


def evolve(
    batch: Batch, slots: Ints, rng: np.random.Generator, held: Ints | None = None
) -> Evolved:
    """Order each position's slots so that the groups they form have the least worst share.

    The slots in one place form a group. With `held`, the parts in each slot, the orders are
    walked together instead.
    """
    settings, tables = batch.settings.ga, _tables(batch.product)
    positions, width = slots.shape
    rows = np.arange(positions)[:, None]
    genes = rng.random((settings.population, positions, width)).argsort(axis=2)
    best = np.empty_like(slots)
    generations = kernel.evolve(
        genes,
        np.empty_like(genes),
        best,
        np.empty(settings.population),
        np.empty((2, positions), np.int64),
        np.ascontiguousarray(tables.low[:, rows, slots]),
        np.ascontiguousarray(tables.high[:, rows, slots]),
        tables.weights,
        tables.grading,
        held,
        float(settings.crossover),
        float(settings.mutation),
        float(settings.pressure),
        settings.patience,
        rng,
    )
    return Evolved(slots[rows, best], generations)


@lru_cache(maxsize=16)
def _tables(product: Product) -> _Tables:
    marks = max(component.marks for component in product.components)
    low, high = np.zeros((2, len(product.fits), len(product.positions), marks))
    for p, (least, most) in enumerate(product.spans):
        low[:, p, : least.shape[1]], high[:, p, : most.shape[1]] = least, most
    # `pressure` is per µm, so shares are scored as lengths: those of the roomiest fit.
    return _Tables(low, high, product.yardsticks.max() / product.yardsticks, _grading(product))


def _grading(product: Product) -> kernel.Grading | None:
    """A lone fit is narrowed before its grade, as in the paper, which calls for the fewest grades.

    Among several, a fit that its grade will put right must not draw the search from the others.
    """
    fits = product.fits
    if len(fits) == 1 or not any(fit.grades for fit in fits):
        return None
    ends, adds = charts_of(fits)
    return kernel.Grading(
        ends - [[fit.offset] for fit in fits],
        adds,
        np.array([bool(fit.grades and fit.grades.by_reading) for fit in fits]),
        np.array([fit.grades.spread if fit.grades else 0.0 for fit in fits], float),
    )
