"""The story of a comparison."""

from collections.abc import Callable, Iterator

from analysis.report.formatting import capital, lower_label, percent, plural
from analysis.report.story import advice, causes, flow, versus_exact
from analysis.report.story.compare_tables import compare_tables
from analysis.report.story.naming import (
    design_name,
    design_names,
    leading_formats,
    named_once,
    requirements,
    those,
)
from analysis.report.story.parts import Finding, Story
from analysis.statistics.comparison import Comparison
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import paired
from analysis.statistics.steadiness import piles
from simulator.outcomes.metrics import metric_of


def compare_story(comparison: Comparison, notes: list[str]) -> Story:
    designs, teller = comparison.designs, _Teller(comparison)
    counts = sorted({len(design.replications) for design in designs})
    each = plural(counts[-1], "replication")
    cautions = dict.fromkeys(text for design in designs for text in design.outline.cautions)
    findings = [
        *teller.unsound(),
        *versus_exact.in_a_comparison(comparison),
        *teller.choice(),
        *teller.without_surplus(),
        *teller.against_baseline(),
        *teller.poor_results(),
        *(Finding(text, warning=True) for text in cautions),
        *teller.trade_offs(),
    ]
    verdict, *findings = named_once(comparison, [advice.verdict(comparison), *findings])
    return Story(
        f"{plural(len(designs), 'design')}, {'up to ' * (len(counts) > 1)}{each} each",
        verdict,
        list(advice.headlines(comparison)),
        findings,
        compare_tables(comparison),
        notes,
    )


class _Teller:
    def __init__(self, comparison: Comparison):
        self._comparison, self._designs = comparison, comparison.designs
        self._metric, self._formats = comparison.metric, leading_formats(comparison)

    def unsound(self) -> Iterator[Finding]:
        """For each fault: the designs that have it, and how it shows in the first of them."""
        comparison = self._comparison
        reasons: dict[str, tuple[str, Callable[[Design], str]]] = {
            "piles up stock": ("pile up stock", lambda own: flow.growth(own, piles(own))),
            "jams for good": ("jam for good", lambda own: f"the line {flow.jam(own)}"),
            "builds nothing": ("build nothing", _why_nothing),
        }
        for fault, (many, reason) in reasons.items():
            having = [d for d in comparison.ranking if fault in comparison.faults[d]]
            if not having:
                continue
            if fault in comparison.shared_faults:
                text = f"In {self._name(having[0])}, {reason(self._designs[having[0]])}."
            elif len(having) == 1:
                text = (
                    f"{capital(self._name(having[0]))} is out: {reason(self._designs[having[0]])}."
                )
            else:
                text = (
                    f"{self._those(sorted(having), fault, many)}, and are out. In design "
                    f"{having[0]}, {reason(self._designs[having[0]])}."
                )
            if fault == "piles up stock":
                text += " Parts in the line and flow time then grow with the length of the run."
            yield Finding(text, True)

    def choice(self) -> Iterator[Finding]:
        comparison, label = self._comparison, lower_label(self._metric)
        if "builds nothing" in comparison.shared_faults:
            return
        if comparison.all_alike:
            yield Finding("What is varied changes no figure of this line.", True)
        elif len(best := comparison.level) > 1:
            values = [self._designs[d].values(self._metric) for d in best]
            tied = not any(paired(own, values[0]).any() for own in values)
            yield Finding(
                f"On {label}, {design_names(comparison, best)} cannot be told apart. "
                + (
                    "They tie in every replication." if tied else "More replications may part them."
                ),
                figure="differences",
            )
        if comparison.best_metric is None and len(comparison.contenders) > 1:
            yield Finding("Ask for the best (--best) to learn which designs are too close to call.")
        if self._metric == "assemblies" and any(own.balances for own in self._designs):
            text = "A count in a set time jumps by whole batches: --best throughput does not."
            yield Finding(text, True, "differences")
        yield from self._doubts()
        missed = [d for d, verdict in enumerate(comparison.verdicts) if verdict == "missed"]
        if missed and len(missed) < len(self._designs):
            needs = requirements(comparison)
            yield Finding(f"{self._those(missed)} ruled out by the requirements ({needs}).")
        means = comparison.means(self._metric)
        blank = [d for d, mean in enumerate(means) if mean is None and comparison.eligible[d]]
        if blank and comparison.contenders:
            yield Finding(f"{self._those(blank)} not ranked, having no figure for {label}.", True)

    def without_surplus(self) -> Iterator[Finding]:
        """The alternative to a leading design that leaves many parts over."""
        contenders, designs = self._comparison.contenders, self._designs
        clean = [d for d in contenders if designs[d].mean("zero_surplus") == 1]
        if clean and flow.unmated(designs[contenders[0]]) > flow.MUCH_SURPLUS:
            value = self._formats.mean(self._metric, designs[clean[0]].estimate(self._metric))
            text = f"Of those that leave no surplus, {self._name(clean[0])} leads, at {value}."
            yield Finding(text, figure="differences")

    def against_baseline(self) -> Iterator[Finding]:
        comparison, metric = self._comparison, self._metric
        others = [d for d in comparison.contenders if d != 0]
        if not others or (found := comparison.difference(others[0], metric)).mean is None:
            return
        if found.ci is None:
            yield Finding("One replication gives no intervals: no difference can be trusted.", True)
        elif found.mean:
            yield Finding(
                f"{capital(self._name(others[0]))} differs from {self._name(0)}, the baseline, "
                f"by {self._formats.with_interval(metric, found, True)} in {lower_label(metric)}"
                + ("." if found.excludes_zero else ", which could be chance."),
                figure="differences",
            )

    def poor_results(self) -> Iterator[Finding]:
        for cause in causes.CLAUSES:
            found = {d: own for d in self._comparison.ranking if (own := cause(self._designs[d]))}
            if found:
                first, *others = found
                text = f"In {self._name(first)}, {found[first]}."
                if others:
                    text += f" The like holds for {design_names(self._comparison, sorted(others))}."
                yield Finding(text, True)

    def trade_offs(self) -> Iterator[Finding]:
        comparison = self._comparison
        if comparison.all_alike:
            return
        advisable = "" if all(comparison.eligible) else " that can be advised"
        if len(comparison.front) > 1:
            yield Finding(
                f"{self._those(comparison.front)} unbeaten on {lower_label(comparison.variation)} "
                f"against {lower_label(comparison.price)} (the Pareto front): by their means, no "
                f"other design{advisable} is better on both.",
                figure="pareto",
            )
        front, stock = comparison.rejects_front, comparison.means("wip")
        methods = {design.outline.method for design in self._designs}
        pooled = any(own is not None for own in comparison.means("misses"))
        rivals = sum(comparison.eligible) > 1 and not comparison.shared_faults
        if not (front and rivals and (len(methods) > 1 or pooled)):
            return

        def point(d: int) -> str:
            rejects, parts = percent(comparison.rejects[d] or 0), plural(stock[d] or 0, "part")
            return f"{rejects} rejects with {parts} in the line"

        lean, good = front[0], front[-1]
        text = (
            f"Fewer rejects cost stock: {self._name(lean)} makes {point(lean)}, and "
            f"{self._name(good)} makes {point(good)}."
        )
        if point(lean) == point(good):
            text = (
                f"No design{advisable} has fewer rejects or "
                f"less stock than {self._name(lean)}: {point(lean)}."
            )
        yield Finding(text, figure="rejects")

    def _doubts(self) -> Iterator[Finding]:
        """The designs that may miss a requirement, of those that lead or would lead."""
        comparison, means = self._comparison, self._comparison.means(self._metric)
        advised = comparison.level or comparison.contenders[:1]
        needs = requirements(comparison)
        if unsure := [d for d in advised if comparison.verdicts[d] == "unsure"]:
            text = f"{self._those(unsure)} too near a requirement to be sure of meeting it."
            yield Finding(text, True)
        sign = metric_of(self._metric).sign
        better = [
            d
            for d in comparison.contenders
            if d not in advised and sign * ((means[d] or 0) - (means[advised[0]] or 0)) < 0
        ]
        if better:
            value = self._formats.mean(
                self._metric, self._designs[better[0]].estimate(self._metric)
            )
            yield Finding(
                f"{capital(self._name(better[0]))} would be better, at {value}, but may miss the "
                f"requirements ({needs}). More replications will tell.",
                figure="differences",
            )

    def _name(self, index: int) -> str:
        return design_name(self._comparison, index)

    def _those(self, indices: list[int], one: str = "is", many: str = "are") -> str:
        return those(self._comparison, indices, one, many)


def _why_nothing(design: Design) -> str:
    clause = causes.never_filled(design)
    return "the line builds nothing" + (f", as {clause}" if clause else "")
