"""How far any method's plan is from the best that its stock allows."""

from typing import NamedTuple

from simulator.matching.batch import Batch
from simulator.matching.method import Method
from simulator.matching.methods import exact
from simulator.matching.plan import Plan
from simulator.outcomes.records import FrontierStep


class Optimality(NamedTuple):
    """The fields of a `PlanRecord` that say so."""

    proven_optimal: bool
    share_bound: float | None
    bound_is_optimum: bool
    limits_first: bool
    share_under_exact: float | None
    frontier: list[FrontierStep]


def optimality(batch: Batch, plan: Plan, method: Method) -> Optimality:
    product, best, proven = batch.product, plan, plan.proven_optimal
    if plan.share_bound is None and plan.assemblies and method.binned:
        best = exact.narrowest(batch, plan.assemblies)
        as_narrow = plan.worst_share(product) <= best.worst_share(product) + 1e-9
        proven |= best.proven_optimal and as_narrow and plan.assemblies == batch.size
    bound = best.share_bound
    return Optimality(proven, bound, bound is not None and best.proven_optimal, False, None, [])
