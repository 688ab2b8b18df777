"""The result of `plan`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.report.story.parts import Story
from analysis.report.story.plan import plan_story
from analysis.results.base import StoredResult
from analysis.results.shapes import fit_dict, grades_dict, group_dict, of_the_only_fit
from analysis.statistics.plan_totals import PlanTotals, as_length
from analysis.storage.manifest import Manifest
from simulator.deferred import Deferred
from simulator.outcomes.records import PlanRecord

if TYPE_CHECKING:
    import pandas as pd

    from analysis.report.figures import gallery
    from analysis.report.figures.canvas import Chart
    from simulator.planning.lists import PartLists
else:
    pd = Deferred("pandas")
    gallery = Deferred("analysis.report.figures.gallery")

_ATTRIBUTES = (
    *("name", "method", "unit", "seed", "assemblies", "surplus", "scrapped", "edges"),
    *("proven_optimal", "worst_share", "worst_share_bound", "worst_share_gap"),
    *("true_yield", "frontier"),
)
_OF_A_FIT = (
    *("lower", "upper", "guaranteed_range", "lower_bound", "gap", "range", "sd", "mean", "ppk"),
    *("interchangeable_range", "beyond_grades", "worst_case_range", "grades"),
)


class PlanResult(StoredResult):
    """What `plan` found. With several fits, the figures of one stack-up are None: see `fits`."""

    def __init__(
        self,
        manifest: Manifest,
        record: PlanRecord,
        lists: Callable[[], PartLists | None],
        folder: Path | None,
    ):
        super().__init__(manifest, folder)
        self._record, self._get_lists = record, lists
        self._totals = PlanTotals.of(self._outline, record)

    @property
    def method(self) -> str:
        return self._outline.method

    @property
    def edges(self) -> dict[str, list[float]]:
        return {name: list(edges) for name, edges in self._outline.edges.items()}

    @property
    def assemblies(self) -> int:
        return self._totals.assemblies

    @property
    def surplus(self) -> dict[str, int]:
        """Good parts left without a mate, by component."""
        return self._totals.surplus

    @property
    def scrapped(self) -> dict[str, int]:
        return dict(self._record.scrapped)

    @property
    def lower(self) -> float | None:
        """The lowest stack-up that the groups' bin edges allow."""
        return self._only(self._totals.fits[0].lower)

    @property
    def upper(self) -> float | None:
        return self._only(self._totals.fits[0].upper)

    @property
    def guaranteed_range(self) -> float | None:
        return self._only(self._totals.fits[0].metrics["guaranteed_range"])

    @property
    def range(self) -> float | None:
        """Of the stack-ups by the readings; None unless every part was measured."""
        return self._record.metrics.get("range")

    @property
    def proven_optimal(self) -> bool:
        return self._record.proven_optimal

    @property
    def lower_bound(self) -> float | None:
        """No plan of as many assemblies from this stock has a narrower range."""
        return as_length(self._outline, self._record.share_bound)

    @property
    def gap(self) -> float | None:
        """How far this plan's range is above `lower_bound`."""
        return as_length(self._outline, self._totals.share_gap)

    @property
    def worst_share(self) -> float | None:
        """The largest of the fits' ranges, each as a share of its limits."""
        return self._totals.worst_share

    @property
    def worst_share_bound(self) -> float | None:
        """No plan of as many assemblies from this stock has a lower worst share."""
        return self._record.share_bound

    @property
    def worst_share_gap(self) -> float | None:
        return self._totals.share_gap

    @property
    def true_yield(self) -> float | None:
        """An estimate of the share within limits that allows for gauge error, if there is any."""
        return self._record.true_yield

    @property
    def frontier(self) -> list[dict[str, Any]]:
        """Each step at which building fewer assemblies buys a narrower range."""
        return [
            {
                "assemblies": step.assemblies,
                "guaranteed_range": as_length(self._outline, step.worst_share),
                "worst_share": step.worst_share,
            }
            for step in self._record.frontier
        ]

    @property
    def fits(self) -> dict[str, dict[str, Any]]:
        """The figures of each fit, by its name."""
        found = {}
        for fit, own in zip(self._outline.fits, self._totals.fits, strict=True):
            grades = None
            if fit.grades and own.demand:
                pairs = zip(fit.grades.sizes, own.demand, strict=True)
                counts = [{"grade": grade, "count": count} for grade, count in pairs]
                grades = {**grades_dict(fit, own.demand), "demand": counts}
            found[fit.name] = {
                **fit_dict(fit),
                "lower": own.lower,
                "upper": own.upper,
                **own.metrics,
                "lower_bound": self.lower_bound,
                "gap": self.gap,
                "grades": grades,
            }
        return found

    @property
    def groups(self) -> pd.DataFrame:
        """A row per group: NAME_bin for each size, count, limits, and any stage or grade.

        With several fits, each has its FIT_lower, FIT_upper and FIT_grade.
        """
        names, rows = [f"{name}_bin" for name in self._outline.dimensions], []
        for group in self._record.groups:
            row = group_dict(self._outline, group)
            bins = dict(zip(names, row.pop("bins").values(), strict=True))
            for fit, own in row.pop("fits", {}).items():
                row |= {f"{fit}_{key}": value for key, value in own.items()}
            rows.append(bins | {key: value for key, value in row.items() if value is not None})
        return pd.DataFrame(rows, columns=None if rows else [*names, "count", "lower", "upper"])

    @property
    def grades(self) -> pd.DataFrame | None:
        """A row per grade, with the count that this plan takes.

        With several fits, `component` names each row's graded part.
        """
        fits = self.fits.values()
        rows = [
            ({"component": grades["component"]} if len(fits) > 1 else {}) | row
            for fit in fits
            if (grades := fit["grades"])
            for row in grades["demand"]
        ]
        return pd.DataFrame(rows) if rows else None

    @property
    def picklist(self) -> pd.DataFrame | None:
        """A row per assembly. None if no part was measured, as are `scrap` and `leftovers`."""
        return self._lists and _frame(self._lists.picklist)

    @property
    def scrap(self) -> pd.DataFrame | None:
        return self._lists and _frame(self._lists.scrap)

    @property
    def leftovers(self) -> pd.DataFrame | None:
        return self._lists and _frame(self._lists.leftovers)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        record, totals, fits = self._record, self._totals, self.fits
        return {
            **{key: getattr(self, key) for key in _ATTRIBUTES},
            **of_the_only_fit(fits, _OF_A_FIT),
            **{
                key: record.metrics.get(key) for key in ("yield", "interchangeable_yield", "misses")
            },
            "fits": fits,
            "bound_is_optimum": record.bound_is_optimum,
            "limits_first": record.limits_first,
            "last_stage_share": record.last_stage_share,
            "counts": {name: own.tolist() for name, own in totals.stock.items()},
            "surplus_by_bin": {name: own.tolist() for name, own in totals.left.items()},
            "groups": [group_dict(self._outline, group) for group in record.groups],
            "solve_seconds": record.solve_seconds,
            "notes": self.notes,
        }

    def _only(self, value: float | None) -> float | None:
        return value if len(self._outline.fits) == 1 else None

    @cached_property
    def _lists(self) -> PartLists | None:
        return self._get_lists()

    @cached_property
    def _story(self) -> Story:
        return plan_story(self._outline, self._record, self._totals, self.notes)

    def _charts(self) -> Iterator[Chart]:
        return gallery.plan_charts(self._outline, self._record)


def _frame(columns: dict[str, Any]) -> pd.DataFrame:
    """Bins are whole numbers, also where a part lacks a feature that other components have."""
    frame = pd.DataFrame(columns)
    bins = [name for name in columns if name.endswith("_bin")]
    return frame.astype({name: "Int64" if frame[name].hasnans else int for name in bins})
