"""From a batch's stock to the slots that the GA orders."""

import numpy as np

from simulator.arrays import Ints
from simulator.matching.batch import Batch
from simulator.product.product import Product

EMPTY = -1  # a slot that stands for no mark


def deal(batch: Batch) -> list[Ints]:
    """For each position, its counts. A component's parts go round its positions like cards."""
    dealt = []
    for component, held in zip(batch.product.components, batch.counts, strict=True):
        hands = component.per_assembly
        if hands == 1:
            dealt.append(held)
        else:
            ends = np.append(0, held.cumsum())
            dealt += [np.diff((ends + hand) // hands) for hand in range(hands)]
    return dealt


def gather(batch: Batch, dealt: list[Ints]) -> Batch:
    """The reverse of `deal`."""
    return batch.with_counts([np.sum(dealt[own], axis=0) for own in batch.product.columns])


def marks_in_slots(product: Product, dealt: list[Ints]) -> Ints:
    """Positions × slots: a slot for each mark in stock, and the rest EMPTY.

    There are as many slots as any feature has bins, or as any position has marks in stock. So the
    many marks of several features that no part has get none.
    """
    filled = [held.nonzero()[0] for held in dealt]
    width = max(*map(len, filled), *(max(component.shape) for component in product.components))
    slots = np.full((len(dealt), width), EMPTY)
    for row, held, marks in zip(slots, dealt, filled, strict=True):
        row[marks if len(held) <= width else slice(len(marks))] = marks
    return slots


def fill_slots(product: Product, dealt: list[Ints]) -> Ints:
    """`marks_in_slots`, where each position's fullest mark stands in for the empty ones."""
    slots = marks_in_slots(product, dealt)
    return np.where(slots == EMPTY, [[held.argmax()] for held in dealt], slots)
