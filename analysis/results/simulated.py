"""The results of simulating: one design from `run`, or several from `compare`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.report.formatting import describe_settings, listing
from analysis.report.story.compare import compare_story
from analysis.report.story.parts import Story
from analysis.report.story.run import run_story
from analysis.results.base import StoredResult
from analysis.results.design_json import compared_dict, design_dict, time_shares
from analysis.statistics.comparison import Comparison
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design, study_keys
from analysis.statistics.intervals import Estimate
from analysis.storage.journal import setting_cell
from analysis.storage.manifest import Failure, Manifest
from simulator.deferred import Deferred
from simulator.outcomes.records import STATES, Outline, Replay

if TYPE_CHECKING:
    import pandas as pd

    from analysis.report.figures import gallery
    from analysis.report.figures.canvas import Chart
else:
    pd = Deferred("pandas")
    gallery = Deferred("analysis.report.figures.gallery")


class SimulatedResult(StoredResult):
    def __init__(self, manifest: Manifest, designs: list[Design], folder: Path | None):
        super().__init__(manifest, folder)
        self._designs, self._keys = designs, study_keys(designs)

    @property
    def failures(self) -> list[Failure]:
        """The replications that failed, and so are in none of the figures."""
        return list(self._manifest.failures)

    @property
    def notes(self) -> list[str]:
        return [*super().notes, *self._stops(), *self._failure_notes()]

    @property
    def replications(self) -> pd.DataFrame:
        """A row per design and replication, a column per metric; NaN where one does not apply."""
        rows = [
            {"design": index, "replication": r}
            | {key: setting_cell(value) for key, value in design.settings.items()}
            | dict(zip(design.keys, design.row(r).tolist(), strict=True))
            for index, design in enumerate(self._designs)
            for r in design.replications
        ]
        columns = ["design", "replication", *self._designs[0].settings, *self._keys]
        return pd.DataFrame(rows, columns=columns)

    def _where(self, design: int) -> str:
        settings = describe_settings(self._designs[design].settings)
        return f" of design {design} ({settings})" if settings else ""

    def _stops(self) -> list[str]:
        return [
            f"{len(design.stops)} of {len(design.replications)} replications{self._where(index)} "
            f"stopped early at a deadlock. In replication {(first := min(design.stops))}, "
            f"{design.stops[first]}."
            for index, design in enumerate(self._designs)
            if design.stops
        ]

    def _failure_notes(self) -> list[str]:
        alike: dict[tuple[int, str], list[str]] = {}
        for failure in self.failures:
            alike.setdefault((failure.design, failure.error), []).append(str(failure.replication))
        return [
            f"Replication {listing(numbers)}{self._where(design)} failed, and is left out: {error}"
            for (design, error), numbers in alike.items()
        ]

    def _common(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "unit": self.unit,
            "seed": self.seed,
            "notes": self.notes,
            "failures": [failure.model_dump() for failure in self.failures],
        }


class RunResult(SimulatedResult):
    """What `run` found."""

    @property
    def edges(self) -> dict[str, list[float]]:
        return {name: list(edges) for name, edges in self._outline.edges.items()}

    @property
    def summary(self) -> pd.DataFrame:
        """A row per metric: its `mean`, and the `low` and `high` ends of its 95% interval."""
        design = self._designs[0]
        rows = [_cells(design.estimate(metric)) for metric in self._keys]
        return pd.DataFrame(rows, pd.Index(self._keys, name="metric"), dtype=float)

    @property
    def time_shares(self) -> pd.DataFrame:
        """A row per machine and station: its mean share of time working, blocked, down and idle."""
        shares = time_shares(self._designs[0])
        rows = [[found.mean for found in own.values()] for own in shares.values()]
        return pd.DataFrame(rows, pd.Index(shares, name="resource"), list(STATES))

    @property
    def grades(self) -> pd.DataFrame | None:
        """A row per grade: demand per replication with its interval, and the stock per batch.

        With several fits, `component` names each row's graded part.
        """
        design = self._designs[0]
        rows = [
            ({"component": fit.grades.name} if len(design.fits) > 1 else {})
            | {"grade": own.grade, **_cells(own.demand), "stock": own.stock}
            for f, fit in enumerate(design.outline.fits)
            if fit.grades
            for own in grade_demand(design, f)
        ]
        return pd.DataFrame(rows) if rows else None

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {**self._common(), **design_dict(self._designs[0], self._keys)}

    @cached_property
    def _story(self) -> Story:
        return run_story(self._designs[0], self.notes)

    def _charts(self) -> Iterator[Chart]:
        return gallery.run_charts(self._designs[0])

    def _replay(self) -> tuple[Outline, Replay] | None:
        snapshot = self._designs[0].snapshot
        return (self._outline, snapshot.replay) if snapshot and snapshot.replay else None


class CompareResult(SimulatedResult):
    """What `compare` found. Designs are numbered from 0, and design 0 is the baseline."""

    @property
    def designs(self) -> pd.DataFrame:
        """A row per design: its settings, and the mean of each metric."""
        rows = [
            {key: setting_cell(value) for key, value in design.settings.items()}
            | {metric: _cells(design.estimate(metric))["mean"] for metric in self._keys}
            for design in self._designs
        ]
        return pd.DataFrame(rows).rename_axis("design")

    @property
    def summary(self) -> pd.DataFrame:
        """A row per design and metric: `mean`, `low` and `high`."""
        return self._long(lambda index, metric: self._designs[index].estimate(metric))

    @property
    def differences(self) -> pd.DataFrame:
        """Like `summary`, for the paired differences from design 0."""
        return self._long(self._comparison.difference)

    @property
    def best(self) -> list[int]:
        """The designs that cannot be told from the best; empty if no `best` was asked for."""
        return list(self._comparison.best)

    @property
    def pareto(self) -> list[int]:
        """The sound designs that no other beats on both variation and stock (or cost, if known)."""
        return list(self._comparison.front)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        comparison = self._comparison
        designs = [compared_dict(comparison, index) for index in range(len(self._designs))]
        return {
            **self._common(),
            "designs": designs,
            "best": self.best,
            "best_metric": self._manifest.best,
            "require": list(map(str, comparison.requirements)),
            "pareto": {"x": comparison.price, "y": comparison.variation, "designs": self.pareto},
        }

    @cached_property
    def _comparison(self) -> Comparison:
        return Comparison(self._designs, self._manifest.best, self._manifest.require)

    @cached_property
    def _story(self) -> Story:
        return compare_story(self._comparison, self.notes)

    def _charts(self) -> Iterator[Chart]:
        return gallery.compare_charts(self._comparison)

    def _long(self, find: Callable[[int, str], Estimate]) -> pd.DataFrame:
        index = pd.MultiIndex.from_product(
            [range(len(self._designs)), self._keys], names=["design", "metric"]
        )
        return pd.DataFrame([_cells(find(*key)) for key in index], index, dtype=float)


def _cells(found: Estimate) -> dict[str, float]:
    low, high = found.ci or (math.nan, math.nan)
    return {"mean": math.nan if found.mean is None else found.mean, "low": low, "high": high}
