"""Several designs side by side: their differences, the best of them, and the Pareto front."""

from collections.abc import Sequence
from functools import cached_property

from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate, difference
from analysis.statistics.selection import Verdict, overall, pareto_front, parse_requirements, screen
from simulator.outcomes.metrics import METRICS

_VARIATION = ("range", "sd", "guaranteed_range")


class Comparison:
    def __init__(self, designs: list[Design], best: str | None, require: Sequence[str]):
        self.designs, self.best_metric = designs, best
        self.requirements = parse_requirements(require)
        self.metric = best or "range"  # the one that tables and figures lead with
        self.variation = self.metric if self.metric in _VARIATION else "range"
        costed = any(mean is not None for mean in self.means("cost_per_good"))
        self.price = "cost_per_good" if costed else "wip"

    def means(self, metric: str) -> list[float | None]:
        return [design.estimate(metric).mean for design in self.designs]

    def difference(self, index: int, metric: str) -> Estimate:
        """Design `index` less design 0, paired by replication."""
        values, baseline = (self.designs[i].values(metric) for i in (index, 0))
        found = difference(METRICS[metric], values, baseline, len(self.designs) - 1)
        return Estimate(0.0, (0.0, 0.0)) if found.ci and self._twins[index] else found

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [
            overall([need.judge(design.estimate(need.metric)) for need in self.requirements])
            for design in self.designs
        ]

    @cached_property
    def best(self) -> list[int]:
        if self.best_metric is None:
            return []
        values = [design.values(self.best_metric) for design in self.designs]
        return screen(METRICS[self.best_metric], values, self.verdicts)

    @cached_property
    def ranking(self) -> list[int]:
        """All designs: the best first, then by the requirements, then by the leading metric."""
        sign = -1 if METRICS[self.metric].better == "higher" else 1
        means, best = self.means(self.metric), set(self.best)
        rank = {"met": 0, "unsure": 1, "missed": 2}

        def key(index: int) -> tuple[bool, bool, bool, int, float]:
            mean, empty = means[index], not self.designs[index].replications
            return (
                empty,
                index not in best,
                mean is None,
                rank[self.verdicts[index]],
                sign * (mean or 0),
            )

        return sorted(range(len(self.designs)), key=key)

    @cached_property
    def front(self) -> list[int]:
        """In order of rising stock or cost."""
        return pareto_front(
            list(zip(self.means(self.price), self.means(self.variation), strict=True))
        )

    @cached_property
    def _twins(self) -> list[bool]:
        return [design.same_as(self.designs[0]) for design in self.designs]
