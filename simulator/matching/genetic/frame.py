"""What the three GA methods do alike: choose the parts, and take separate fits one at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from simulator.matching.apart import solve_apart
from simulator.matching.batch import Batch
from simulator.matching.methods import exact
from simulator.matching.plan import Plan
from simulator.product.product import Product


def on_best_parts(batch: Batch, mate: Callable[[Batch], Plan]) -> Plan:
    """`mate`'s plan for the parts that `exact` would take from unequal stock.

    Limits come first: if that puts more assemblies outside them, the plan is that of `exact`.
    """
    if batch.balanced:
        return solve_apart(batch, mate)
    product, best = batch.product, exact.narrowest(batch)
    plan = solve_apart(batch.with_counts(best.used(product)), mate)
    if _unsure(plan, product) > _unsure(best, product):
        return in_stages([best])
    return plan


def in_stages(plans: list[Plan]) -> Plan:
    """One plan from those of its stages, of which the last is by `exact`."""
    joined = Plan(
        np.concatenate([plan.marks for plan in plans]),
        np.concatenate([plan.counts for plan in plans]),
    )
    stages = np.repeat(np.arange(1, len(plans) + 1), [len(plan.counts) for plan in plans])
    return replace(joined, stages=stages, assemblies_by_exact=plans[-1].assemblies)


def _unsure(plan: Plan, product: Product) -> int:
    """The assemblies whose groups reach outside the limits."""
    lower, upper = product.limits_of(plan.marks)
    return int(plan.counts[~(product.within_limits(lower) & product.within_limits(upper))].sum())
