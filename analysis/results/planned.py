"""The result of `plan`."""

from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from analysis.report.figures.canvas import Chart
from analysis.report.figures.gallery import plan_charts
from analysis.report.story.parts import Story
from analysis.report.story.plan import plan_story
from analysis.results.base import StoredResult, grades_dict, group_dict
from analysis.statistics.plan_totals import PlanTotals
from analysis.storage.manifest import Manifest
from simulator.outcomes.records import PlanRecord
from simulator.planning.picking import PartLists


class PlanResult(StoredResult):
    """What `plan` found."""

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
        return {name: sum(left) for name, left in self._totals.left.items()}

    @property
    def scrapped(self) -> dict[str, int]:
        return dict(self._record.scrapped)

    @property
    def lower(self) -> float | None:
        """The lowest stack-up that the groups' bin edges allow."""
        return self._totals.lower

    @property
    def upper(self) -> float | None:
        return self._totals.upper

    @property
    def guaranteed_range(self) -> float | None:
        return self._totals.guaranteed_range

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
        return self._record.lower_bound

    @property
    def gap(self) -> float | None:
        """How far this plan's range is above `lower_bound`."""
        return self._totals.gap

    @property
    def groups(self) -> pd.DataFrame:
        """A row per group: NAME_bin for each component, count, limits, and any stage or grade."""
        names = [f"{name}_bin" for name in self._outline.edges]
        rows = [
            dict(zip(names, group.bins, strict=True))
            | group.model_dump(exclude={"bins"}, exclude_none=True)
            for group in self._record.groups
        ]
        return (
            pd.DataFrame(rows)
            if rows
            else pd.DataFrame(columns=[*names, "count", "lower", "upper"])
        )

    @property
    def grades(self) -> pd.DataFrame | None:
        """A row per grade, with the count that this plan takes."""
        grades = self._outline.grades
        if grades is None:
            return None
        return pd.DataFrame({"grade": grades.sizes, "count": self._record.grade_demand})

    @property
    def picklist(self) -> pd.DataFrame | None:
        """A row per assembly. None if no part was measured, as are `scrap` and `leftovers`."""
        return self._lists and pd.DataFrame(self._lists.picklist)

    @property
    def scrap(self) -> pd.DataFrame | None:
        return self._lists and pd.DataFrame(self._lists.scrap)

    @property
    def leftovers(self) -> pd.DataFrame | None:
        return self._lists and pd.DataFrame(self._lists.leftovers)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        record, outline = self._record, self._outline
        own = (
            *(
                "name",
                "method",
                "unit",
                "seed",
                "assemblies",
                "surplus",
                "scrapped",
                "lower",
                "upper",
            ),
            *("guaranteed_range", "proven_optimal", "lower_bound", "gap", "range", "edges"),
        )
        measured = ("sd", "mean", "yield", "ppk", "interchangeable_range", "beyond_grades")
        grades = None
        if outline.grades and (demand := record.grade_demand):
            counts = [
                {"grade": g, "count": n} for g, n in zip(outline.grades.sizes, demand, strict=True)
            ]
            grades = {**grades_dict(outline, outline.grades, demand), "demand": counts}
        return {
            **{key: getattr(self, key) for key in own},
            **{key: record.metrics.get(key) for key in measured},
            "bound_is_optimum": record.bound_is_optimum,
            "worst_case_range": outline.worst_case_range,
            "last_stage_share": record.last_stage_share,
            "counts": record.counts,
            "surplus_by_bin": self._totals.left,
            "groups": [group_dict(outline, group) for group in record.groups],
            "grades": grades,
            "solve_seconds": record.solve_seconds,
            "notes": self.notes,
        }

    @cached_property
    def _lists(self) -> PartLists | None:
        return self._get_lists()

    @cached_property
    def _story(self) -> Story:
        return plan_story(self._outline, self._record, self._totals)

    def _charts(self) -> Iterator[Chart]:
        return plan_charts(self._outline, self._record)
