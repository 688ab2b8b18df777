"""Positions that can be exchanged, and how many groups there are when each set counts once."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from simulator.matching.apart import sections_of
from simulator.matching.batch import Batch
from simulator.product.product import Product

MAX_GROUPS = 300_000  # that are listed
_SLOW_GROUPS = 30_000


@lru_cache(maxsize=256)
def alike(product: Product, fit: int | None = None) -> list[list[list[int]]]:
    """For each component, its positions in sets that have the same terms in one fit, or in all."""
    fits = product.fits if fit is None else [product.fits[fit]]
    sets: list[dict[object, list[int]]] = [{} for _ in product.components]
    for p, position in enumerate(product.positions):
        terms = tuple(own.coefficients[position.dimensions] for own in fits)
        sets[position.component].setdefault(terms, []).append(p)
    return [list(own.values()) for own in sets]


def count_groups(product: Product, marks: Sequence[int]) -> int:
    """Of components with so many marks each. Three gears of 6 bins make 56 groups, and not 216."""
    return math.prod(
        math.comb(n + len(positions) - 1, len(positions))
        for n, sets in zip(marks, alike(product), strict=True)
        for positions in sets
    )


def can_list(batch: Batch, most: int = MAX_GROUPS) -> bool:
    filled = [int(np.count_nonzero(held)) for held in batch.counts]
    return count_groups(batch.product, filled) <= min(most, MAX_GROUPS)


def lists_all(batch: Batch, most: int = MAX_GROUPS) -> bool:
    return all(can_list(section.of(batch), most) for section in sections_of(batch.product))


def slowness(product: Product) -> str | None:
    """What to tell a user whose batches may be slow to solve."""
    groups = max(
        count_groups(own.product, [component.marks for component in own.product.components])
        for own in sections_of(product)
    )
    if groups <= _SLOW_GROUPS:
        return None
    many = f"{groups:,}" if groups < 10**9 else "over a billion"
    text = f"These bins form {many} groups, so a batch may take a second or more to match."
    if groups > MAX_GROUPS:
        text += " Not all can be weighed, and the plan may then not be the best."
    return f"{text} Fewer bins are quicker."


def has_fixed_mean(batch: Batch, size: int) -> bool:
    """Whether all plans have the same mean stack-ups: no part, position or grade is a choice."""
    product = batch.product
    return (
        size == batch.size
        and batch.balanced
        and all(fit.grades is None for fit in product.fits)
        and all(len(sets) == 1 for sets in alike(product))
    )
