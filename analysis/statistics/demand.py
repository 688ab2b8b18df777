"""How many of each grade to buy."""

from dataclasses import dataclass

from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate, estimate
from simulator.outcomes.metrics import Metric

_DEMAND = Metric("Demand", "count")


@dataclass(frozen=True)
class GradeDemand:
    grade: float
    demand: Estimate  # assemblies that take it, per replication
    stock: int | None  # enough for the service level's share of batches; None with no whole batch


def grade_demand(design: Design) -> list[GradeDemand]:
    grades = design.outline.grades
    if grades is None or not design.replications:
        return []
    levels = design.stock_levels(grades.service_level)
    return [
        GradeDemand(size, estimate(_DEMAND, demand), level)
        for size, demand, level in zip(grades.sizes, design.demand().T, levels, strict=True)
    ]
