"""What the three GA methods do alike: choose the parts, and take separate fits one at a time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from simulator.matching.apart import solve_apart
from simulator.matching.batch import Batch
from simulator.matching.methods import exact
from simulator.matching.picking import pick
from simulator.matching.plan import Plan


def on_best_parts(batch: Batch, mate: Callable[[Batch], Plan]) -> Plan:
    """`mate`'s plan for the parts that `exact` would take from unequal stock.

    Limits come first: if that puts more assemblies outside them, the plan is that of `exact`.
    """
    if batch.balanced:
        return solve_apart(batch, mate)
    best = exact.narrowest(batch)
    plan = solve_apart(batch.with_counts(best.used(batch.product)), mate)
    if _outside(plan, batch) > _outside(best, batch):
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


def _outside(plan: Plan, batch: Batch) -> int:
    """The assemblies outside the limits by their readings; lacking those, all that may be."""
    product = batch.product
    if not product.has_limits:
        return 0
    if all(stock.parts for stock in batch.stocks):
        return int((~product.within_limits(pick(plan, batch).stackups)).sum())
    lower, upper = product.limits_of(plan.marks)
    return int(plan.counts[~(product.within_limits(lower) & product.within_limits(upper))].sum())
