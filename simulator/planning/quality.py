"""What a plan's assemblies are like, beside the same stock taken as it comes."""

from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats
from simulator.matching.batch import Batch
from simulator.matching.picking import Picked
from simulator.matching.plan import Plan
from simulator.outcomes.records import Metrics, Spread
from simulator.outcomes.tally import Assemblies, fit_metrics, spreads


class Quality(NamedTuple):
    """The fields of a `PlanRecord` that say so."""

    metrics: Metrics
    spreads: list[Spread] | None
    grade_demand: list[list[int] | None]


def quality(plan: Plan, picked: Picked, binned: bool) -> Quality:
    product = picked.batch.product
    built, unsorted = Assemblies(product), Assemblies(product)
    if plan.assemblies and all(stock.parts for stock in picked.batch.stocks):
        built.add(picked.stackups)
        unsorted.add(_as_they_come(picked.batch))
    guaranteed = plan.guaranteed_ranges(product) if binned and plan.assemblies else None
    beyond = [
        int(fit.beyond_grades(fit.machined(picked.readings)).sum())
        if fit.grades and fit.limits
        else None
        for fit in product.fits
    ]
    demand = [
        np.bincount(chosen, minlength=len(fit.grades.sizes)).tolist()
        if fit.grades and chosen is not None
        else None
        for fit, chosen in zip(product.fits, picked.grades, strict=True)
    ]
    return Quality(
        fit_metrics(product, built, unsorted, guaranteed, beyond) | {"misses": plan.misses},
        spreads(built, unsorted, product.unit) if built.count else None,
        demand,
    )


def _as_they_come(batch: Batch) -> Floats:
    """Fits × assemblies: all that `fifo` builds, each fit with its one best grade."""
    readings = np.hstack(
        [
            stock.parts.readings[: batch.size * component.per_assembly].reshape(batch.size, -1)
            for component, stock in zip(batch.product.components, batch.stocks, strict=True)
            if stock.parts
        ]
    )
    found = []
    for fit in batch.product.fits:
        own = fit.machined(readings)
        if fit.grades is not None:
            own = fit.with_grade(own, fit.grades.middles[fit.select(own.mean(keepdims=True))])
        found.append(own)
    return np.array(found)
