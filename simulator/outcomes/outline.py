"""From the model's arrays in µm to records in the scenario's unit."""

import math
from dataclasses import replace

import numpy as np

from simulator.arrays import Floats
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.outcomes.records import GradeOutline, GroupRecord, Histogram, Outline
from simulator.outcomes.tally import Cells
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import Product
from simulator.units import from_um

_CELLS = 240  # across a tolerance; it divides evenly into most numbers of bins


def outline_of(scenario: Scenario, product: Product, notes: list[str]) -> Outline:
    unit, limits = scenario.unit, scenario.assembly.limits
    target = product.chain.target
    return Outline(
        unit=unit,
        method=product.method.name,
        binned=product.method.binned,
        edges={stock.name: from_um(stock.edges, unit).tolist() for stock in product.empty.stocks},
        limits=limits and (_finite(limits[0]), _finite(limits[1])),
        target=None if target is None else from_um(target, unit),
        worst_case_range=from_um(product.worst_case_range, unit),
        grades=_grades(scenario, product.empty),
        notes=[*notes, *product.notes],
    )


def group_records(plan: Plan, batch: Batch) -> list[GroupRecord]:
    """A record for each of a plan's groups."""
    lower, upper = (from_um(limit, batch.unit).tolist() for limit in batch.limits_of(plan.bins))
    blank = [None] * len(lower)
    stages = blank if plan.stages is None else plan.stages.tolist()
    grades, chosen = batch.chain.grades, blank
    if grades is not None and not grades.by_reading:
        sizes = grades.sizes[batch.chain.select_by_bin(batch.edges, plan.bins)]
        chosen = from_um(sizes, batch.unit).tolist()
    rows = zip(
        (plan.bins + 1).tolist(), plan.counts.tolist(), stages, lower, upper, chosen, strict=True
    )
    return [
        GroupRecord(bins=bins, count=count, stage=stage, lower=low, upper=high, grade=grade)
        for bins, count, stage, low, high, grade in rows
    ]


def readings_histogram(readings: Floats, edges: Floats, unit: str) -> Histogram:
    """A component's readings, those outside tolerance included."""
    tally = Cells(float(edges[0]), float(edges[-1] - edges[0]) / _CELLS)
    # A reading on the upper limit is good, so it is drawn inside.
    tally.add(np.where(readings == edges[-1], readings - tally.width / 2, readings))
    return tally.record(unit)


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None


def _grades(scenario: Scenario, empty: Batch) -> GradeOutline | None:
    if scenario.graded is None:
        return None
    name, graded = scenario.graded
    chart = None
    if len(empty.stocks) <= 2:
        assert empty.chain.grades is not None
        by_bin = replace(empty.chain, grades=replace(empty.chain.grades, by_reading=False))
        every = np.array(list(np.ndindex(*map(len, empty.counts))))
        plan = Plan(every, np.ones(len(every), np.int64))
        chart = group_records(plan, replace(empty, chain=by_bin))
    return GradeOutline(
        name=name,
        sizes=graded.sizes(),
        select_by=graded.select_by,
        service_level=graded.service_level,
        chart=chart,
    )
