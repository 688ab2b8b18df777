"""The genetic algorithm of Rezaei Aderiani, Wärmefjord and Söderberg (2018), section 4."""

from typing import NamedTuple

import numpy as np

from simulator.arrays import Ints
from simulator.matching.batch import Batch


class Evolved(NamedTuple):
    slots: Ints  # components × slots: the bins, in their best order
    generations: int


def fill_slots(counts: list[Ints]) -> Ints:
    """The bin that each slot stands for: its own, or the fullest one if its own is empty.

    Every component gets as many slots as the one with the most bins.
    """
    slots = np.empty((len(counts), max(map(len, counts))), np.int64)
    for row, held in zip(slots, counts, strict=True):
        (filled,) = held.nonzero()
        row[:] = held.argmax()
        row[filled] = filled
    return slots


def evolve(
    batch: Batch, slots: Ints, rng: np.random.Generator, held: Ints | None = None
) -> Evolved:
    """Order each component's slots so that the groups they form have the least range.

    The slots in one position form a group. With `held`, the parts in each slot, the orders are
    walked together instead.
    """
    from simulator.matching.genetic import kernel  # importing Numba takes a while

    settings = batch.ga
    components, width = slots.shape
    rows = np.arange(components)[:, None]
    low, high = (table[rows, slots] for table in batch.span_table)
    genes = rng.random((settings.population, components, width)).argsort(axis=2)
    best = np.empty_like(slots)
    generations = kernel.evolve(
        genes,
        np.empty_like(genes),
        best,
        np.empty(settings.population),
        np.empty((2, components), np.int64),
        low,
        high,
        np.ones_like(slots) if held is None else held,
        held is not None,
        float(settings.crossover),
        float(settings.mutation),
        float(settings.pressure),
        settings.patience,
        rng,
    )
    return Evolved(slots[rows, best], generations)
