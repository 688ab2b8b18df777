"""`max-yield`: the most assemblies whose groups lie wholly within the limits."""

from dataclasses import replace
from typing import cast

import numpy as np

from simulator.deferred import DeferredFunction
from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch, Settings, Stock
from simulator.matching.methods import exact
from simulator.matching.plan import Plan
from simulator.matching.programs.exchange import can_list
from simulator.matching.programs.listed import yields
from simulator.matching.programs.listed.groups import Groups
from simulator.product.fit import ONLY_FIT
from simulator.product.product import Product

_by_reading = DeferredFunction("simulator.matching.readings.most_within", "solve")
_by_trading = DeferredFunction("simulator.matching.programs.traded.plans", "most_within_limits")


def objection(product: Product, settings: Settings) -> str | None:
    if product.has_limits:
        return None
    return f"it builds only what is sure to be within limits. Set {_limits(product)}"


def caution(product: Product, settings: Settings) -> str | None:
    if settings.by_reading:
        return None
    stocks = (Stock(np.full(own.marks, own.per_assembly)) for own in product.components)
    every_mark = Batch(product, tuple(stocks))
    for section in sections_of(product):
        if (
            can_list(own := section.of(every_mark))
            and not yields.within_limits(Groups.of(own)).any()
        ):
            return (
                f'No group of these bins lies wholly within {_limits(product)}, so "max-yield" '
                "builds nothing. Use more bins."
            )
    return exact.caution(product, settings)


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    if batch.settings.by_reading:
        return cast(Plan, _by_reading(batch, rng))
    sections = sections_of(batch.product)
    batches = [section.of(batch) for section in sections]
    plans = [_most(own, batch.size) for own in batches]
    # The section that can make the fewest decides; the others then choose their parts anew.
    size = min(plan.assemblies for plan in plans)
    proven = any(plan.proven_optimal and plan.assemblies == size for plan in plans)
    plans = [
        _most(own, size) if plan.assemblies > size > 0 and can_list(own) else plan
        for own, plan in zip(batches, plans, strict=True)
    ]
    return replace(join(sections, plans), proven_optimal=proven)


def _most(section: Batch, at_most: int) -> Plan:
    return (yields.most_within_limits if can_list(section) else _by_trading)(section, at_most)


def _limits(product: Product) -> str:
    return "assembly.limits" if product.fits[0].name == ONLY_FIT else "the fits' limits"
