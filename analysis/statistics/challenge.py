"""A search's winner against its start, on replications that the search never saw."""

from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from analysis.statistics.comparison import Comparison
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate
from analysis.statistics.selection import Requirement
from analysis.statistics.soundness import judge
from simulator.outcomes.metrics import fit_key, metric_of

START, WINNER = 0, 1

# The first two take the winner: it is shown to be better, or it will do where the start will not.
Ruling = Literal["better", "qualifies", "none found", "unsound", "misses", "no better"]

_SIDE_EFFECTS = (
    *("yield", "guaranteed_range", "sd", "worst_share", "surplus", "scrapped"),
    *("throughput", "wip", "cost_per_good"),
)
_NOTABLE = 0.05  # of the start's figure


class Challenge:
    def __init__(self, designs: list[Design], best: str, require: Sequence[str]):
        """`designs` has the start, and then the winner if the search found any but the start."""
        self.designs, self.metric = designs, best
        self.comparison = Comparison(designs, best, require)

    @cached_property
    def ruling(self) -> Ruling:
        if len(self.designs) == 1 or not self.designs[WINNER].replications:
            return "none found"
        faults = self.comparison.faults
        if set(faults[WINNER]) - set(faults[START]):
            return "unsound"
        if self.missed(WINNER):
            return "misses"
        if self.has_changed(self.metric, for_the_better=True):
            return "better"
        figures = [mean is not None for mean in self.comparison.means(self.metric)]
        start_fails = self.missed(START) or faults[START] != faults[WINNER] or not figures[START]
        return "qualifies" if start_fails and figures[WINNER] else "no better"

    @property
    def improved(self) -> bool:
        return self.ruling in ("better", "qualifies")

    @property
    def kept(self) -> int:
        return WINNER if self.improved else START

    def difference(self, key: str) -> Estimate:
        """The winner less the start."""
        return self.comparison.difference(len(self.designs) - 1, key)

    def has_changed(self, key: str, for_the_better: bool) -> bool:
        """By more than chance."""
        found = self.difference(key)
        gained = metric_of(key).sign * (found.mean or 0) < 0
        return found.excludes_zero and gained == for_the_better

    def missed(self, index: int) -> list[Requirement]:
        """The requirements that a design's mean is on the wrong side of."""
        design = self.designs[index]
        return [
            need
            for need in self.comparison.requirements
            if "missed" in (judge(design, [need]), need.judge(Estimate(design.mean(need.metric))))
        ]

    def doubted(self, index: int) -> list[Requirement]:
        """Those that its mean meets, but not all of its interval."""
        needs, design = self.comparison.requirements, self.designs[index]
        unsure = (need for need in needs if judge(design, [need]) == "unsure")
        return [need for need in unsure if need not in self.missed(index)]

    @cached_property
    def side_effects(self) -> list[str]:
        """The other metrics in which the winner is notably worse."""

        def is_notable(key: str) -> bool:
            before, change = self.designs[START].mean(key), self.difference(key).mean
            if before is None or change is None:
                return False
            if key in ("surplus", "scrapped"):  # a few more parts in a thousand are no news
                return abs(change) > _NOTABLE / 10 * (self.designs[START].mean("produced") or 0)
            return abs(change) > _NOTABLE * (1 - before if key == "yield" else before)

        fits = self.designs[START].fits
        several = len(fits) > 1
        # One fit may gain at the cost of another, which no figure of the whole need show.
        of_fits = [fit_key(fits, fit, "sd") for fit in fits if several]
        return [
            key
            for key in (*_SIDE_EFFECTS, *of_fits)
            if key != self.metric and (several or key != "worst_share")
            if self.has_changed(key, for_the_better=False) and is_notable(key)
        ]
