"""The story of a comparison."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from analysis.report.formatting import describe_settings, listing, plural, setting_value, short_keys
from analysis.report.story.parts import Story, Table
from analysis.report.story.run import detail_tables, formats_of
from analysis.statistics.comparison import Comparison
from analysis.statistics.intervals import paired
from simulator.outcomes.metrics import METRICS
from simulator.units import SYMBOLS

_VERDICTS = {"met": "", "unsure": "may miss", "missed": "misses"}
_ALSO_SHOWN = (
    "guaranteed_range",
    "range",
    "sd",
    "yield",
    "surplus",
    "throughput",
    "wip",
    "cost_per_good",
)


def compare_story(comparison: Comparison) -> Story:
    designs, teller = comparison.designs, _Teller(comparison)
    counts = sorted({len(design.replications) for design in designs})
    each = plural(counts[-1], "replication")
    subtitle = f"{plural(len(designs), 'design')}, {'up to ' * (len(counts) > 1)}{each} each"
    leader = comparison.ranking[0]
    details = [
        replace(table, title=f"{table.title}, design {leader}", in_terminal=False)
        for table in detail_tables(designs[leader])
    ]
    return Story(subtitle, list(teller.findings()), [teller.ranking(), teller.overview(), *details])


def lower_label(metric: str) -> str:
    """A metric's label within a sentence."""
    label = METRICS[metric].label
    return label if label.startswith(("SD", "Ppk")) else label[0].lower() + label[1:]


class _Teller:
    def __init__(self, comparison: Comparison):
        self._comparison, self._designs = comparison, comparison.designs
        self._metric, self._leader = comparison.metric, comparison.ranking[0]
        self._formats = formats_of(self._designs[self._leader])

    def findings(self) -> Iterator[str]:
        comparison = self._comparison
        yield from self._winners() if comparison.best_metric else self._extremes()
        yield from self._against_baseline()
        missed = [str(d) for d, verdict in enumerate(comparison.verdicts) if verdict == "missed"]
        if missed and len(missed) < len(self._designs):
            yield f"{self._some(missed)} ruled out by the requirements ({self._requirements})."
        if len(comparison.front) > 1:
            yield (
                f"{self._some(map(str, comparison.front))} on the Pareto front of "
                f"{lower_label(comparison.variation)} against {lower_label(comparison.price)}: "
                "by their means, no other design is better on both."
            )

    @property
    def _requirements(self) -> str:
        unit = f" {SYMBOLS[self._designs[0].outline.unit]}"
        return ", ".join(
            str(need) + unit * (METRICS[need.metric].kind == "length")
            for need in self._comparison.requirements
        )

    def _name(self, index: int) -> str:
        return f"{index} ({describe_settings(self._designs[index].settings)})"

    def _some(self, numbers: Iterable[str]) -> str:
        names = list(numbers)
        return f"Design {names[0]} is" if len(names) == 1 else f"Designs {listing(names, 9)} are"

    def _value(self, index: int) -> str:
        return self._formats.with_interval(
            self._metric, self._designs[index].estimate(self._metric)
        )

    def _winners(self) -> Iterator[str]:
        comparison, label, leader = self._comparison, lower_label(self._metric), self._leader
        best = [d for d in comparison.ranking if d in comparison.best]
        among = " of those that meet the requirements" if comparison.requirements else ""
        if not best:
            yield (
                f"No design meets the requirements ({self._requirements})."
                if set(comparison.verdicts) == {"missed"}
                else f"No design{among} has a value for {label}."
            )
        elif len(best) == 1:
            yield (
                f"Design {self._name(leader)} is the best{among}, with 95% confidence. "
                f"{METRICS[self._metric].label}: {self._value(leader)}."
            )
        else:
            values = [self._designs[d].values(self._metric) for d in best]
            tied = not any(paired(own, values[0]).any() for own in values)
            yield (
                f"On {label}, {len(best)} designs cannot be told from the best{among}: "
                f"{listing(map(str, best), 9)}. "
                + ("They tie in every replication." if tied else "More replications may part them.")
            )
            yield f"Design {self._name(leader)} leads them, at {self._value(leader)}."
        if unsure := [str(d) for d in best if comparison.verdicts[d] == "unsure"]:
            yield f"{self._some(unsure)} too near a requirement to be sure of meeting it."
        means = comparison.means(self._metric)
        if best and (blank := [str(d) for d, mean in enumerate(means) if mean is None]):
            yield f"{self._some(blank)} not ranked, having no {label}."

    def _extremes(self) -> Iterator[str]:
        means = self._comparison.means(self._metric)
        ranked = [d for d in self._comparison.ranking if means[d] is not None]
        if not ranked:
            yield "No design finished an assembly."
            return
        yield (
            f"Design {self._name(ranked[0])} has the least mean {lower_label(self._metric)}: "
            f"{self._value(ranked[0])}. Ask for the best (--best) to learn which designs come too "
            "close to call."
        )

    def _against_baseline(self) -> Iterator[str]:
        comparison, metric = self._comparison, self._metric
        others = [d for d in comparison.ranking if d != 0]
        if not others or (found := comparison.difference(others[0], metric)).mean is None:
            return
        if found.ci is None:
            yield "One replication gives no intervals, so no difference can be trusted."
            return
        subject = (
            f"design {others[0]}"
            if others[0] == self._leader
            else f"design {self._name(others[0])}"
        )
        yield (
            f"Against the baseline, design {self._name(0)}, {subject} differs by "
            f"{self._formats.with_interval(metric, found, difference=True)}"
            + ("." if found.excludes_zero or found.mean == 0 else ", which could be chance.")
        )

    def _settings(self, index: int) -> list[str]:
        return [str(index), *map(setting_value, self._designs[index].settings.values())]

    @property
    def _setting_headers(self) -> list[str]:
        return ["Design", *short_keys(self._designs[0].settings).values()]

    def ranking(self) -> Table:
        comparison, metric, formats = self._comparison, self._metric, self._formats
        rows = []
        for index in comparison.ranking:
            verdict = ["best"] * (index in comparison.best) + [
                _VERDICTS[comparison.verdicts[index]]
            ]
            against = formats.with_interval(metric, comparison.difference(index, metric), True)
            rows.append(
                [
                    *self._settings(index),
                    ", ".join(filter(None, verdict)),
                    self._value(index),
                    against if index else "baseline",
                ]
            )
        note = (
            "In brackets: 95% intervals. Differences are paired by replication, and their "
            "intervals hold together."
        )
        if comparison.requirements:
            note += f" Requirements: {self._requirements}."
        headers = [*self._setting_headers, "", "Mean", "Difference from design 0"]
        marked = frozenset(range(len(comparison.best)))
        return Table(METRICS[metric].label, headers, rows, note, len(headers) - 2, marked=marked)

    def overview(self) -> Table:
        comparison = self._comparison
        wanted = dict.fromkeys([*_ALSO_SHOWN, *(need.metric for need in comparison.requirements)])
        metrics = [m for m in wanted if any(mean is not None for mean in comparison.means(m))]
        rows = [
            [
                str(index),
                *(self._formats.brief(m, self._designs[index].estimate(m)) for m in metrics),
            ]
            for index in comparison.ranking
        ]
        headers = ["Design", *(self._formats.heading(metric) for metric in metrics)]
        return Table(
            "Means of the main metrics",
            headers,
            rows,
            marked=frozenset(range(len(comparison.best))),
        )
