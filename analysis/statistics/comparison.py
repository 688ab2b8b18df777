"""Several designs side by side: their differences, the best of them, and the Pareto front."""

from collections.abc import Sequence
from functools import cached_property

from analysis.statistics.design_sample import Design, study_keys
from analysis.statistics.intervals import Estimate, difference
from analysis.statistics.selection import Verdict, pareto_front, parse_requirements, screen
from analysis.statistics.soundness import Fault, faults, judge, shared_faults
from simulator.outcomes.metrics import metric_of, split_key

_VARIATION = ("range", "sd", "guaranteed_range", "share", "worst_share")
_FAR_FEWER = 0.85  # of another design's good assemblies


class Comparison:
    def __init__(self, designs: list[Design], best: str | None, require: Sequence[str]):
        self.designs, self.best_metric = designs, best
        self.keys = study_keys(designs)
        self.requirements = parse_requirements(require)
        usual = "worst_share" if any(len(design.fits) > 1 for design in designs) else "range"
        self.metric = best or usual  # the one that tables and figures lead with
        self.variation = self.metric if split_key(self.metric)[1] in _VARIATION else usual
        costed = any(mean is not None for mean in self.means("cost_per_good"))
        self.price = "cost_per_good" if costed else "wip"

    def means(self, key: str) -> list[float | None]:
        return [design.mean(key) for design in self.designs]

    def difference(self, index: int, key: str) -> Estimate:
        """Design `index` less design 0, paired by replication."""
        values, baseline = (self.designs[i].values(key) for i in (index, 0))
        found = difference(metric_of(key), values, baseline, len(self.designs) - 1)
        return Estimate(0.0, (0.0, 0.0)) if found.ci and self._twins[index] else found

    @property
    def all_alike(self) -> bool:
        """Whether there are several designs, and every figure of each is that of the first."""
        return len(self.designs) > 1 and all(self._twins)

    @cached_property
    def faults(self) -> list[list[Fault]]:
        return [faults(design) for design in self.designs]

    @cached_property
    def shared_faults(self) -> list[Fault]:
        pairs = zip(self.designs, self.faults, strict=True)
        return shared_faults([own for design, own in pairs if design.replications] or [[]])

    @cached_property
    def eligible(self) -> list[bool]:
        """Which designs may be advised: those with no fault but what all the others have too."""
        return [
            bool(design.replications) and own == self.shared_faults
            for design, own in zip(self.designs, self.faults, strict=True)
        ]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return [judge(design, self.requirements) for design in self.designs]

    @cached_property
    def best(self) -> list[int]:
        if self.best_metric is None:
            return []
        values = [design.values(self.best_metric) for design in self.designs]
        verdicts: list[Verdict] = [
            verdict if eligible else "missed"
            for verdict, eligible in zip(self.verdicts, self.eligible, strict=True)
        ]
        return screen(metric_of(self.best_metric), values, verdicts)

    @cached_property
    def level(self) -> list[int]:
        """The best designs that cannot be told from the leading one, itself first.

        The others are among the best only because of doubt about a requirement.
        """
        best = [d for d in self.ranking if d in self.best]

        def is_level(d: int) -> bool:
            values = [self.designs[own].values(self.metric) for own in (best[0], d)]
            kept = screen(metric_of(self.metric), values, ["met", "met"])
            return 0 in kept and (1 in kept or self.verdicts[best[0]] == "met")

        return [d for d in best if self.verdicts[d] == "met" or is_level(d)]

    @cached_property
    def contenders(self) -> list[int]:
        """The designs that could be advised on the leading metric, in the order of `ranking`."""
        means = self.means(self.metric)
        return [
            d
            for d in self.ranking
            if self.eligible[d] and self.verdicts[d] != "missed" and means[d] is not None
        ]

    @cached_property
    def ranking(self) -> list[int]:
        """All designs: the best first, then by soundness, requirements and the leading metric."""
        sign = metric_of(self.metric).sign
        means, best = self.means(self.metric), set(self.best)
        rank = {"met": 0, "unsure": 1, "missed": 2}

        def key(index: int) -> tuple[float, ...]:
            return (
                not self.designs[index].replications,
                index not in best,
                not self.eligible[index],
                means[index] is None,
                rank[self.verdicts[index]],
                sign * (means[index] or 0),
            )

        return sorted(range(len(self.designs)), key=key)

    @cached_property
    def front(self) -> list[int]:
        """Of variation against stock or cost, in order of rising stock or cost."""
        return self._front(self.means(self.price), self.means(self.variation))

    @cached_property
    def rejects(self) -> list[float | None]:
        """Each design's share of assemblies outside the limits."""
        return [None if share is None else 1 - share for share in self.means("yield")]

    @cached_property
    def rejects_front(self) -> list[int]:
        """Of rejects against stock, in order of rising stock."""
        return self._front(self.means("wip"), self.rejects)

    @cached_property
    def by_the_hour(self) -> bool:
        """Whether `good_assemblies` are rates. A count in a set time jumps by whole batches."""
        built = [design for design in self.designs if design.mean("assemblies")]
        timed = any(design.balances for design in built)
        return timed and all(design.mean("throughput") is not None for design in built)

    @cached_property
    def good_assemblies(self) -> list[float]:
        """For each design: an hour, or else a run. Without limits, every assembly is good."""
        built = self.means("throughput" if self.by_the_hour else "assemblies")
        return [(n or 0) * (1 - (bad or 0)) for n, bad in zip(built, self.rejects, strict=True)]

    def outbuilder(self, index: int) -> int | None:
        """The design with the most good assemblies, if design `index` builds far fewer."""
        good = self.good_assemblies
        most = max(self.ranking, key=good.__getitem__)
        return most if good[index] < _FAR_FEWER * good[most] else None

    def _front(self, xs: list[float | None], ys: list[float | None]) -> list[int]:
        points = zip(xs, ys, self.eligible, strict=True)
        return pareto_front([(x, y) if eligible else (None, None) for x, y, eligible in points])

    @cached_property
    def _twins(self) -> list[bool]:
        return [design.same_as(self.designs[0]) for design in self.designs]
