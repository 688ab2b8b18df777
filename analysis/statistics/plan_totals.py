"""What follows from a plan's groups."""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Ints
from simulator.outcomes.metrics import FIT_METRICS, fit_key
from simulator.outcomes.records import FitOutline, GroupRecord, Metrics, Outline, PlanRecord
from simulator.units import SAME, from_um, to_um

_SAME_SHARE = 1e-9


@dataclass(frozen=True)
class FitTotals:
    """One fit of a plan."""

    lower: float | None  # by the bins' edges; None for a method without bins
    upper: float | None
    metrics: Metrics  # by metric; all but `guaranteed_range` and `share` need readings
    safe: int  # assemblies whose bins lie wholly within its limits
    demand: list[int] | None  # parts of each grade


@dataclass(frozen=True)
class PlanTotals:
    assemblies: int
    most: int  # that the stock has parts for
    safe: int  # assemblies whose bins lie wholly within the limits of every fit
    # Good parts by component, with an axis of bins for each feature: all, and those without a mate.
    stock: dict[str, Ints]
    left: dict[str, Ints]
    fits: list[FitTotals]
    worst_share: float | None
    share_gap: float | None  # above the record's bound

    @classmethod
    def of(cls, outline: Outline, record: PlanRecord) -> "PlanTotals":
        groups, components = record.groups, outline.components
        stock = {
            name: np.reshape(record.counts[name], [len(outline.edges[f]) - 1 for f in own.features])
            for name, own in components.items()
        }
        counts = np.array([group.count for group in groups], np.int64)
        bins = np.array([group.bins for group in groups], np.int64)
        bins = bins.reshape(len(groups), len(outline.dimensions)) - 1
        left = {name: own.copy() for name, own in stock.items()}
        for position in positions(outline):
            np.subtract.at(left[position.component], tuple(bins[:, position.dimensions].T), counts)

        safe = np.array([_safe(fit, f, groups) for f, fit in enumerate(outline.fits)], bool)
        fits = [_fit(outline, record, f, int(counts[own].sum())) for f, own in enumerate(safe)]
        shares = [share for fit in fits if (share := fit.metrics["share"]) is not None]
        worst, bound = max(shares, default=None), record.share_bound
        return cls(
            assemblies=int(counts.sum()),
            most=min(int(stock[name].sum()) // c.per_assembly for name, c in components.items()),
            safe=int(counts[safe.all(axis=0)].sum()),
            stock=stock,
            left=left,
            fits=fits,
            worst_share=worst,
            share_gap=None if worst is None or bound is None else share_excess(worst, bound),
        )

    @property
    def surplus(self) -> dict[str, int]:
        return {name: int(own.sum()) for name, own in self.left.items()}


@dataclass(frozen=True)
class Position:
    name: str  # "cylinder", or "piston.2" if an assembly takes several
    component: str
    dimensions: slice  # of a group's bins


def positions(outline: Outline) -> list[Position]:
    found, start = [], 0
    for name, own in outline.components.items():
        for number in range(1, own.per_assembly + 1):
            label = f"{name}.{number}" if own.per_assembly > 1 else name
            found.append(Position(label, name, slice(start, start := start + len(own.features))))
    return found


def share_excess(share: float, other: float) -> float:
    """How far one share is above another. Rounding noise is no excess."""
    return round(share - other, 12) if share - other > _SAME_SHARE else 0.0


def as_length(outline: Outline, share: float | None) -> float | None:
    """The range that a worst share stands for; None with several fits."""
    if share is None or len(outline.fits) > 1:
        return None
    return _tidy(share * outline.fits[0].yardstick, outline.unit)


def within_limits(fit: FitOutline, lower: float, upper: float) -> bool:
    least, most = fit.limits or (None, None)
    return (least is None or lower >= least) and (most is None or upper <= most)


def _safe(fit: FitOutline, f: int, groups: list[GroupRecord]) -> list[bool]:
    return [within_limits(fit, group.lower[f], group.upper[f]) for group in groups]


def _fit(outline: Outline, record: PlanRecord, f: int, safe: int) -> FitTotals:
    names, fit = [own.name for own in outline.fits], outline.fits[f]
    metrics = {own: record.metrics.get(fit_key(names, fit.name, own)) for own in FIT_METRICS}
    lower = upper = None
    if outline.binned and record.groups:
        lower = min(group.lower[f] for group in record.groups)
        upper = max(group.upper[f] for group in record.groups)
        metrics["guaranteed_range"] = _tidy(upper - lower, outline.unit)
    reached = metrics["guaranteed_range" if outline.binned else "range"]
    metrics["share"] = None if reached is None else round(reached / fit.yardstick, 12)
    demand = record.grade_demand[f]
    if demand is not None and fit.grades:
        demand = [count * fit.grades.parts for count in demand]
    return FitTotals(lower, upper, metrics, safe, demand)


def _tidy(length: float, unit: str) -> float:
    """Without the noise of floating point."""
    micrometres = to_um(length, unit)
    return float(from_um(micrometres, unit)) if micrometres > 3 * SAME else 0.0
