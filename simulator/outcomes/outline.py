"""From the model's arrays in µm to records in the scenario's unit."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simulator.arrays import Floats
from simulator.matching.method import Method
from simulator.matching.plan import Plan
from simulator.outcomes.records import (
    ChartCell,
    ComponentOutline,
    FitOutline,
    GradeOutline,
    GroupRecord,
    Histogram,
    Outline,
)
from simulator.outcomes.tally import Cells
from simulator.product.component import ONLY_FEATURE, Component
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import from_um

_CELLS = 240  # across a tolerance; it divides evenly into most numbers of bins


def outline_of(
    product: Product,
    method: Method,
    notes: Sequence[str],
    cautions: Sequence[str] = (),
    allow_surplus: float = 0.0,
    misreads: bool = False,
) -> Outline:
    unit = product.unit
    return Outline(
        unit=unit,  # type: ignore[arg-type]
        method=method.name,
        binned=method.binned,
        components={
            own.name: ComponentOutline(features=list(own.features), per_assembly=own.per_assembly)
            for own in product.components
        },
        edges={own.feature: from_um(own.edges, unit).tolist() for own in product.dimensions},
        dimensions={own.name: own.feature for own in product.dimensions},
        fits=[_fit_outline(product, f) for f in range(len(product.fits))],
        notes=list(notes),
        cautions=list(cautions),
        allow_surplus=allow_surplus if method.name == "exact" else 0.0,
        misreads=misreads,
    )


def group_records(plan: Plan, product: Product) -> list[GroupRecord]:
    """A record for each of a plan's groups."""
    unit, blank = product.unit, [None] * len(plan.counts)
    lower, upper = (from_um(limits.T, unit).tolist() for limits in product.limits_of(plan.marks))
    grades = [
        from_um(fit.grades.sizes[fit.select(middle)], unit).tolist()
        if fit.grades and not fit.grades.by_reading
        else blank
        for fit, middle in zip(
            product.fits, np.mean(product.machined_span(plan.marks), axis=0), strict=True
        )
    ]
    rows = zip(
        (product.bins_of(plan.marks) + 1).tolist(),
        plan.counts.tolist(),
        blank if plan.stages is None else plan.stages.tolist(),
        lower,
        upper,
        map(list, zip(*grades, strict=True)),
        strict=True,
    )
    return [
        GroupRecord(bins=bins, count=count, stage=stage, lower=low, upper=high, grade=grade)
        for bins, count, stage, low, high, grade in rows
    ]


def readings_histogram(readings: Floats, edges: Floats, unit: str) -> Histogram:
    """A feature's readings, those outside tolerance included."""
    tally = Cells(float(edges[0]), float(edges[-1] - edges[0]) / _CELLS)
    # A reading on the upper limit is good, so it is drawn inside.
    tally.add(np.where(readings == edges[-1], readings - tally.width / 2, readings))
    return tally.record(unit)


def _finite(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None


def _fit_outline(product: Product, index: int) -> FitOutline:
    fit, unit = product.fits[index], product.unit
    limits = fit.limits and from_um(fit.limits, unit).tolist()
    grades = fit.grades and GradeOutline(
        name=fit.grades.name,
        sizes=from_um(fit.grades.sizes, unit).tolist(),
        select_by="reading" if fit.grades.by_reading else "bin",
        service_level=fit.grades.service_level,
        chart=_chart(product, fit) if len(fit.terms) <= 2 else None,
        parts=fit.grades.parts,
    )
    return FitOutline(
        name=fit.name,
        terms=[product.dimensions[d].name for d, _ in fit.terms],
        limits=limits and (_finite(limits[0]), _finite(limits[1])),
        target=None if fit.target is None else from_um(fit.target, unit),
        worst_case_range=from_um(product.worst_case_ranges[index], unit),
        yardstick=from_um(product.yardsticks[index], unit),
        grades=grades,
    )


def _chart(product: Product, fit: Fit) -> list[ChartCell]:
    """The groups of a product that has only this fit's terms, each as a component of its own."""
    assert fit.grades is not None
    dimensions, coefficients = zip(*fit.terms, strict=True)
    terms = tuple(Component("", {ONLY_FEATURE: product.dimensions[d].edges}) for d in dimensions)
    by_bin = replace(fit, coefficients=coefficients, grades=replace(fit.grades, by_reading=False))
    every = np.array(list(np.ndindex(*(term.marks for term in terms))))
    groups = group_records(
        Plan(every, np.ones(len(every), np.int64)), Product(terms, (by_bin,), product.unit)
    )
    return [
        ChartCell(bins=own.bins, lower=own.lower[0], upper=own.upper[0], grade=own.grade[0] or 0)
        for own in groups
    ]
