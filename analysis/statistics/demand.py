"""How many of each grade to buy."""

from dataclasses import dataclass

from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate, estimate
from simulator.outcomes.metrics import Metric

_DEMAND = Metric("Demand", "count")


@dataclass(frozen=True)
class GradeDemand:
    grade: float
    demand: Estimate  # parts per replication
    stock: int | None  # enough for the service level's share of batches; None with no whole batch


def grade_demand(design: Design, fit: int = 0) -> list[GradeDemand]:
    """For the graded part of one fit; empty if it has none."""
    grades = design.outline.fits[fit].grades
    if grades is None or not design.replications:
        return []
    levels = design.stock_levels(grades.service_level, fit)
    return [
        GradeDemand(size, estimate(_DEMAND, demand * grades.parts), level and level * grades.parts)
        for size, demand, level in zip(grades.sizes, design.demand(fit).T, levels, strict=True)
    ]
