"""The narrowest plan of so many assemblies, found section by section."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from simulator.deferred import Deferred
from simulator.matching.apart import Section, join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import few, risk
from simulator.matching.programs.exchange import can_list
from simulator.matching.programs.rearrange import rearrange
from simulator.product.product import Product
from simulator.units import SAME

_listed = Deferred("simulator.matching.programs.listed.plans")  # loads HiGHS
_traded = Deferred("simulator.matching.programs.traded.plans")  # and SciPy


def solver_for(section: Batch) -> Any:
    """One of two modules, each with `safest`, `narrowest` and `Climb`."""
    return _listed if can_list(section) else _traded


def hair(product: Product) -> float:
    """Shares that differ by less are the same."""
    return float(3 * SAME / product.yardsticks.min())


def has_spare(section: Batch, size: int) -> bool:
    return size < section.size or not section.balanced


def limits_first(batch: Batch) -> Plan:
    """Where there are parts to spare, the narrowest of the plans that have the least risk."""

    def solve(section: Section, own: Batch) -> Plan:
        start, ration = rearrange(own, batch.size), None
        if own.product.has_limits and has_spare(own, batch.size):
            if risk.of_plan(own.product, start):
                start = solver_for(own).safest(own, start)
            ration = risk.of_plan(own.product, start)
        return cast(Plan, solver_for(own).narrowest(own, start, ration))

    return _by_sections(batch, batch.size, solve)


def at_any_risk(batch: Batch, size: int) -> Plan:
    def solve(section: Section, own: Batch) -> Plan:
        return cast(Plan, solver_for(own).narrowest(own, rearrange(own, size), None))

    return _by_sections(batch, size, solve)


def as_safe_as(batch: Batch, rival: Plan, start: Plan) -> Plan:
    """The narrowest plan with no more risk than the rival, and with as many assemblies as `start`.

    That must itself be as safe.
    """

    def solve(section: Section, own: Batch) -> Plan:
        ration = ration_of(section, rival) if has_spare(own, start.assemblies) else None
        return cast(Plan, solver_for(own).narrowest(own, section.part_of(start), ration))

    return _by_sections(batch, start.assemblies, solve)


def ration_of(section: Section, plan: Plan) -> int | None:
    """The plan's risk in one section; None if that has no limits."""
    product = section.product
    return risk.of_plan(product, section.part_of(plan)) if product.has_limits else None


def _by_sections(batch: Batch, size: int, solve: Callable[[Section, Batch], Plan]) -> Plan:
    """One plan from the sections' own. It is proven if it reaches the highest of their bounds."""
    product, sections, plans = batch.product, sections_of(batch.product), []
    for section in sections:
        own = section.of(batch)
        plans.append((not has_spare(own, size) and _at_once(own)) or solve(section, own))
    plan = plans[0]
    if len(plans) > 1:
        plan = join(sections, list(map(_safest_first, sections, plans))).merged()
    if plan.proven_optimal:
        return plan
    share, bound = plan.worst_share(product), max(own.share_bound or 0 for own in plans)
    proven = share <= bound + hair(product)
    return replace(plan, proven_optimal=proven, share_bound=share if proven else bound)


def _safest_first(section: Section, plan: Plan) -> Plan:
    """Thus the doubtful groups of several sections meet in the same few assemblies."""
    risks = risk.of_groups(section.product, *section.product.limits_of(plan.marks))
    order = risks.argsort(kind="stable")
    return Plan(plan.marks[order], plan.counts[order])


def _at_once(section: Batch) -> Plan | None:
    """The best plan that uses every part, where it takes no program to find."""
    if not _sorting_is_best(section):
        return few.narrowest(section)
    plan = rearrange(section, section.size)
    share = plan.worst_share(section.product)
    return Plan(plan.marks, plan.counts, proven_optimal=True, share_bound=share)


def _sorting_is_best(section: Batch) -> bool:
    """With no parts to spare: there is only one plan, or one fit of two sizes."""
    product = section.product
    if product.is_a_pair:
        return True
    pairs = zip(product.components, section.counts, strict=True)
    return sum(own.per_assembly for own, held in pairs if np.count_nonzero(held) > 1) <= 1
