"""A quick plan to start from: large parts with small ones, one position at a time.

The work depends on the number of marks, not on the number of parts.
"""

from functools import lru_cache

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan, walk
from simulator.product.product import Product
from simulator.units import snap


def rearrange(batch: Batch, size: int) -> Plan:
    """Sort each position's marks in turn against the sum of the rest.

    For two sizes in one fit, with no parts to spare, this is the optimal plan.
    """
    product = batch.product
    centres, ascending = _centres(product)
    counts: list[Ints] = []
    for own, columns, held in zip(product.components, product.columns, batch.counts, strict=True):
        kept = _central(centres[columns.start], held, size * own.per_assembly)
        counts += _dealt(kept, own.per_assembly)
    plan = walk([order[:: (-1) ** p] for p, order in enumerate(ascending)], counts)
    for p, centre in enumerate(centres if len(centres) > 2 else []):
        sums = sum(own[column] for own, column in zip(centres, plan.marks.T, strict=True))
        order = (-snap(sums - centre[plan.marks[:, p]])).argsort(kind="stable")
        pairs = walk([order, ascending[p]], [plan.counts, counts[p]])
        marks = plan.marks[pairs.marks[:, 0]]
        marks[:, p] = pairs.marks[:, 1]
        plan = Plan(marks, pairs.counts)
    return plan.merged()


@lru_cache(maxsize=16)
def _centres(product: Product) -> tuple[list[Floats], list[Ints]]:
    """For each position, what each mark adds to all the fits together, and the marks by that."""
    spans = [(least.sum(axis=0), most.sum(axis=0)) for least, most in product.spans]
    centres = [snap((low + high) / 2 - low.min()) for low, high in spans]
    return centres, [centre.argsort(kind="stable") for centre in centres]


def _central(centres: Floats, counts: Ints, parts: int) -> Ints:
    """So many parts, of the marks that are nearest the component's mean."""
    if counts.sum() == parts:
        return counts
    order = np.argsort(snap(abs(centres - np.average(centres, weights=counts))), kind="stable")
    kept = np.zeros_like(counts)
    kept[order] = np.diff(np.minimum(np.cumsum(counts[order]), parts), prepend=0)
    return kept


def _dealt(counts: Ints, hands: int) -> list[Ints]:
    """The parts dealt out in turn, like cards."""
    if hands == 1:
        return [counts]
    return [np.diff((counts.cumsum() + hand) // hands, prepend=0) for hand in range(hands)]
