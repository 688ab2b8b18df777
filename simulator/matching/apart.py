"""Fits that share no component are solved apart, and their plans are then laid side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.plan import Plan, walk
from simulator.product.product import Product


class Section(NamedTuple):
    """Components that fits tie together: as a product of their own, and as places in the whole."""

    product: Product
    components: list[int]
    positions: list[int]
    fits: list[int]

    def of(self, batch: Batch) -> Batch:
        if self.product is batch.product:
            return batch
        stocks = tuple(batch.stocks[c] for c in self.components)
        return replace(batch, product=self.product, stocks=stocks)

    def part_of(self, plan: Plan) -> Plan:
        return Plan(plan.marks[:, self.positions], plan.counts).merged()


def solve_apart(batch: Batch, solve: Callable[[Batch], Plan]) -> Plan:
    """`solve`'s plans for each section of the batch, as one plan."""
    sections = sections_of(batch.product)
    if len(sections) == 1:
        return solve(batch)
    return join(sections, [solve(section.of(batch)) for section in sections])


@lru_cache(maxsize=16)
def sections_of(product: Product) -> list[Section]:
    owners = [product.positions[own.position].component for own in product.dimensions]
    ties = [{owners[d] for d, _ in fit.terms} for fit in product.fits]
    sets = [{c} for c in range(len(product.components))]
    for tie in ties:
        tied = [own for own in sets if own & tie]
        sets = [own for own in sets if not own & tie] + [tie.union(*tied)]
    sections = []
    for own in sorted(sets, key=min):
        fits = [f for f, tie in enumerate(ties) if tie <= own]
        dimensions = [d for d, c in enumerate(owners) if c in own]
        part = Product(
            tuple(product.components[c] for c in sorted(own)),
            tuple(
                replace(fit, coefficients=tuple(fit.coefficients[d] for d in dimensions))
                for fit in (product.fits[f] for f in fits)
            ),
            product.unit,
        )
        positions = [p for p, position in enumerate(product.positions) if position.component in own]
        sections.append(Section(part if len(sets) > 1 else product, sorted(own), positions, fits))
    return sections


def join(sections: Sequence[Section], plans: Sequence[Plan]) -> Plan:
    """The first assembly of each plan with the first of the others, and so on, until one ends.

    An assembly belongs to the latest stage of its sections. Proofs and bounds are not carried over.
    """
    if len(plans) == 1:
        return plans[0]
    order = np.argsort(np.concatenate([section.positions for section in sections]))
    if not all(plan.assemblies for plan in plans):
        return Plan(np.zeros((0, len(order)), np.int64), np.zeros(0, np.int64))
    rows = walk([np.arange(len(plan.counts)) for plan in plans], [plan.counts for plan in plans])
    taken = list(zip(plans, rows.marks.T, strict=True))
    stages = [plan.stages[own] for plan, own in taken if plan.stages is not None]
    picks = [plan.picks[own] for plan, own in taken if plan.picks is not None]
    return Plan(
        np.hstack([plan.marks[own] for plan, own in taken])[:, order],
        rows.counts,
        stages=np.max(stages, axis=0) if stages else None,
        assemblies_by_exact=min(rows.assemblies, max(plan.assemblies_by_exact for plan in plans)),
        picks=np.hstack(picks)[:, order] if picks else None,
    )
