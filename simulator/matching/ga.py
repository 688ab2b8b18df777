"""The genetic algorithm of Rezaei Aderiani, Wärmefjord and Söderberg (2018), section 4."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.units import snap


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
    from simulator.matching import ga_kernel  # importing Numba takes a while

    settings = batch.ga
    components, width = slots.shape
    rows = np.arange(components)[:, None]
    low, high = (table[rows, slots] for table in _spans(batch))
    genes = rng.random((settings.population, components, width)).argsort(axis=2)
    best = np.empty_like(slots)
    generations = ga_kernel.evolve(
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


@lru_cache(maxsize=1)  # the stages of one batch share them
def _spans(batch: Batch) -> Floats:
    """The least, and the most, that each bin adds: 2 × components × bins, padded with zeros."""
    table = np.zeros((2, len(batch.stocks), max(map(len, batch.counts))))
    for c, (least, most) in enumerate(batch.spans):
        # Measuring each component from its own least keeps the sums small.
        table[:, c, : len(least)] = snap(np.array([least, most]) - least.min())
    return table
