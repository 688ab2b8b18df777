"""What follows from a plan's groups."""

from dataclasses import dataclass

from simulator.outcomes.records import Outline, PlanRecord
from simulator.units import SAME, from_um, to_um


@dataclass(frozen=True)
class PlanTotals:
    assemblies: int
    left: dict[str, list[int]]  # good parts without a mate, per bin
    lower: float | None
    upper: float | None
    guaranteed_range: float | None
    gap: float | None  # above the lower bound

    @classmethod
    def of(cls, outline: Outline, record: PlanRecord) -> "PlanTotals":
        def excess(a: float, b: float) -> float:
            micrometres = to_um(a - b, outline.unit)
            return float(from_um(micrometres, outline.unit)) if micrometres > 3 * SAME else 0.0

        left = {name: list(counts) for name, counts in record.counts.items()}
        for group in record.groups:
            for own, number in zip(left.values(), group.bins, strict=True):
                own[number - 1] -= group.count
        lower = upper = width = None
        if outline.binned and record.groups:
            lower = min(group.lower for group in record.groups)
            upper = max(group.upper for group in record.groups)
            width = excess(upper, lower)
        reached = width if outline.binned else record.metrics.get("range")
        bound = record.lower_bound
        gap = None if reached is None or bound is None else excess(reached, bound)
        return cls(sum(group.count for group in record.groups), left, lower, upper, width, gap)
