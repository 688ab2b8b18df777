"""How far any method's plan is from the best that its stock allows."""

import math
from typing import NamedTuple

from simulator.matching.apart import sections_of
from simulator.matching.batch import Batch
from simulator.matching.method import Method
from simulator.matching.methods import exact
from simulator.matching.plan import Plan
from simulator.matching.programs import frontier, narrowest
from simulator.matching.programs.exchange import lists_all
from simulator.outcomes.records import FrontierStep

FRONTIER_END = 0.79  # of the assemblies: 80%, and a step that only just misses that


class Optimality(NamedTuple):
    """The fields of a `PlanRecord` that say so."""

    proven_optimal: bool
    share_bound: float | None
    bound_is_optimum: bool
    limits_first: bool
    share_under_exact: float | None
    frontier: list[FrontierStep]


def optimality(batch: Batch, plan: Plan, method: Method) -> Optimality:
    if not method.binned or not batch.size:  # such a method knows its own bound, if it has one
        bound, proven = plan.share_bound, plan.proven_optimal
        return Optimality(proven, bound, proven and bound is not None, False, None, [])
    is_full = plan.assemblies == batch.size
    full = plan if is_full and plan.share_bound is not None else exact.narrowest(batch)
    as_good = is_full and _as_narrow(batch, plan, full) and _as_safe(batch, plan, full)
    best = _best_like(batch, plan, full)
    steps = frontier.steps(batch, full, math.ceil(FRONTIER_END * batch.size - 1e-9))
    return Optimality(
        proven_optimal=plan.proven_optimal or (full.proven_optimal and as_good),
        share_bound=best.share_bound,
        bound_is_optimum=best.share_bound is not None and best.proven_optimal,
        limits_first=_limits_cost_range(batch, best),
        share_under_exact=full.worst_share(batch.product),
        frontier=[FrontierStep(assemblies=size, worst_share=share) for size, share in steps],
    )


def _best_like(batch: Batch, plan: Plan, full: Plan) -> Plan:
    """The narrowest plan of as many assemblies; with parts to spare, of those that are as safe."""
    if plan.share_bound is not None or not plan.assemblies:
        return plan
    if plan.assemblies == full.assemblies and _as_safe(batch, plan, full):
        return full
    return narrowest.as_safe_as(batch, plan, plan.merged())


def _limits_cost_range(batch: Batch, best: Plan) -> bool:
    """Whether a plan with more risk may be narrower than the bound."""
    size = best.assemblies
    if not (size and batch.product.has_limits and narrowest.has_spare(batch, size)):
        return False
    if not lists_all(batch):
        return True  # it would take as long again to find out
    heedless = narrowest.at_any_risk(batch, size)
    return (heedless.share_bound or 0) < (best.share_bound or 0) - narrowest.hair(batch.product)


def _as_narrow(batch: Batch, plan: Plan, other: Plan) -> bool:
    product = batch.product
    return plan.worst_share(product) <= other.worst_share(product) + narrowest.hair(product)


def _as_safe(batch: Batch, plan: Plan, other: Plan) -> bool:
    """Risk counts only where there are parts to spare."""
    return all(
        (narrowest.ration_of(own, plan) or 0) <= (narrowest.ration_of(own, other) or 0)
        for own in sections_of(batch.product)
        if narrowest.has_spare(own.of(batch), plan.assemblies)
    )
