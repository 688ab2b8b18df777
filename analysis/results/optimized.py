"""The result of `optimize`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.report.story.optimize import optimize_story
from analysis.report.story.parts import Story
from analysis.results.design_json import compared_dict, design_dict
from analysis.results.simulated import SimulatedResult
from analysis.statistics.challenge import START, WINNER, Challenge
from analysis.storage.manifest import Searched
from simulator.deferred import Deferred

if TYPE_CHECKING:
    import pandas as pd

    from analysis.report.figures import searches
    from analysis.report.figures.canvas import Chart
else:
    pd = Deferred("pandas")
    searches = Deferred("analysis.report.figures.searches")

FILE = "optimized.toml"


class OptimizeResult(SimulatedResult):
    """What `optimize` found. Design 0 is the start, and design 1 the search's winner, if any."""

    @property
    def improved(self) -> bool:
        """Whether fresh replications bear the winner out. If not, the start is kept."""
        return self._challenge.improved

    @property
    def settings(self) -> dict[str, Any]:
        """What to change, by dotted key; empty if the start is kept."""
        return dict(self._designs[self._challenge.kept].settings)

    @property
    def scenario(self) -> Path | None:
        """The path of optimized.toml, if there is a folder."""
        return self.folder and self.folder / FILE

    @property
    def trials(self) -> int:
        return self._searched.trials

    @property
    def summary(self) -> pd.DataFrame:
        """A row per metric: the means of the start and of the design to use, and their paired
        `difference`, with the `low` and `high` ends of its 95% interval."""
        found = compared_dict(self._challenge.comparison, self._challenge.kept)
        rows = [
            [self._designs[START].mean(key), found["metrics"][key]["mean"], own["mean"]]
            + (own["ci"] or [None, None])
            for key, own in found["difference"].items()
        ]
        columns = ["baseline", "mean", "difference", "low", "high"]
        return pd.DataFrame(rows, pd.Index(self._keys, name="metric"), columns, dtype=float)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        challenge, question = self._challenge, self._manifest.question
        assert question is not None
        refused = len(self._designs) > 1 and not challenge.improved
        return {
            **self._common(),
            **question.model_dump(),
            "best_metric": challenge.metric,
            "require": list(map(str, challenge.comparison.requirements)),
            "improved": challenge.improved,
            "scenario": self.scenario and str(self.scenario),
            "trials": self.trials,
            "baseline": design_dict(self._designs[START], self._keys)["metrics"],
            **compared_dict(challenge.comparison, challenge.kept),
            "rejected": compared_dict(challenge.comparison, WINNER) if refused else None,
        }

    def _where(self, design: int) -> str:
        return " of the search's winner" if design else " of the start"

    @property
    def _searched(self) -> Searched:
        assert self._manifest.searched is not None
        return self._manifest.searched

    @cached_property
    def _challenge(self) -> Challenge:
        assert self._manifest.best is not None
        return Challenge(self._designs, self._manifest.best, self._manifest.require)

    @cached_property
    def _story(self) -> Story:
        return optimize_story(self._challenge, self._searched, self.notes)

    def _charts(self) -> Iterator[Chart]:
        return searches.search_charts(self._challenge, self._searched)
