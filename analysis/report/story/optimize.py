"""The story of a search. Every figure in it is from fresh replications, unless it says otherwise."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.formatting import (
    NOT_APPLICABLE,
    describe_settings,
    listing,
    lower_label,
    metric_label,
    plural,
    quoted,
)
from analysis.report.story import causes, flow, phrases
from analysis.report.story.changes import Changes
from analysis.report.story.naming import leading_formats
from analysis.report.story.parts import Finding, Headline, Story, Table, joined
from analysis.report.story.run_tables import leader_tables
from analysis.statistics.challenge import START, WINNER, Challenge
from analysis.statistics.selection import Requirement
from analysis.statistics.steadiness import piles
from analysis.storage.manifest import Searched
from simulator.outcomes.metrics import metric_of

_LATE = 0.9  # of the trials
_ALSO_SHOWN = (
    *("guaranteed_range", "range", "sd", "yield", "assemblies"),
    *("surplus", "scrapped", "throughput", "wip", "cost_per_good"),
)


def optimize_story(challenge: Challenge, searched: Searched, notes: list[str]) -> Story:
    teller, kept = _Teller(challenge, searched), challenge.designs[challenge.kept]
    findings = [
        *teller.soundness(),
        *teller.requirements(),
        *teller.changes(),
        teller.search(),
        *(
            Finding(f"In this design, {clause}.", True)
            for cause in causes.CLAUSES
            if (clause := cause(kept))
        ),
        *phrases.cautions(kept.outline),
    ]
    fresh = plural(len(kept.replications), "fresh replication")
    return Story(
        f"{plural(searched.trials, 'trial')}, then {fresh}",
        teller.verdict(),
        list(teller.headlines()),
        findings,
        [*teller.tables(), *(replace(own, in_terminal=False) for own in leader_tables(kept))],
        notes,
    )


class _Teller:
    def __init__(self, challenge: Challenge, searched: Searched):
        self._challenge, self._searched = challenge, searched
        self._key, self._label = challenge.metric, lower_label(challenge.metric)
        self._formats = leading_formats(challenge.comparison)
        self._changes = Changes.of(challenge.designs, searched.start)

    def verdict(self) -> Finding:
        challenge = self._challenge
        if challenge.improved:
            lead = joined(Finding(self._gain(), figure="change"), *self._price())
        else:
            lead = Finding(f"Keep the starting design: {self._refusal()}.", figure="change")
            if missed := challenge.missed(START):
                lead = joined(lead, Finding(f"The start {self._misses(START, missed)}.", True))
        if faults := challenge.comparison.faults[challenge.kept]:
            who = "The design found" if challenge.improved else "The starting design"
            text = f"{who} {listing(faults)}, so it will not do as it stands."
            return joined(Finding(text, True), lead)
        return lead

    def headlines(self) -> Iterator[Headline]:
        challenge = self._challenge
        required = (need.metric for need in challenge.comparison.requirements)
        keys = [*dict.fromkeys([self._key, *required, "yield", "throughput"])]
        kept = challenge.designs[challenge.kept]
        for key in [own for own in keys if kept.mean(own) is not None][:4]:
            before = challenge.improved and challenge.designs[START].mean(key) is not None
            note = f"{self._mean(START, key)} at the start" if before else ""
            title = "Within limits" if key == "yield" else metric_label(key)
            yield Headline(title, self._mean(challenge.kept, key), note)

    def soundness(self) -> Iterator[Finding]:
        design = self._challenge.designs[self._challenge.kept]
        if design.stops:
            yield Finding(f"The line {flow.jam(design)}.", True, "stock")
        yield from flow.pile_findings(design) if piles(design) else ()

    def requirements(self) -> Iterator[Finding]:
        kept = self._challenge.kept
        for need in self._challenge.doubted(kept):
            found = self._challenge.designs[kept].estimate(need.metric)
            yield Finding(
                f"The design meets {need} on average, but too narrowly to be sure of it: "
                f"{self._formats.with_interval(need.metric, found)}. More --replications will tell.",
                True,
            )

    def changes(self) -> Iterator[Finding]:
        changes, lead = self._changes, "Set" if self._challenge.improved else "The search tried"
        if changes.keys:
            yield Finding(f"{lead} {describe_settings(changes.keys)}.", figure="trials")
        if changes.edges and self._challenge.improved:
            text = f"Move the edges of {quoted(changes.edges, 4)} to those in the table."
            if needless := self._searched.needless_bins:
                text += f" {plural(needless, 'bin')} gained next to nothing, and went."
            yield Finding(text, figure="edges")

    def search(self) -> Finding:
        searched = self._searched
        text = (
            f"The search tried {plural(searched.trials, 'design')}, each on the same parts of up to "
            f"{plural(searched.replications, 'replication')}"
            + ", with a quick stand-in for the line"
            * searched.stand_in
            + ". A search flatters its winner, so all the other figures here are from the whole "
            "line, on parts that the search never saw."
        )
        last = max((own.number for own in searched.gains), default=0)
        if searched.open_ended and last > _LATE * searched.trials:
            text += f" It still gained in trial {last:,}, so a larger --budget may find more."
        return Finding(text, figure="progress")

    def tables(self) -> Iterator[Table]:
        challenge = self._challenge
        winner = "After" if challenge.improved else "The search's winner"
        headers = ["Before", winner] if challenge.improved else ["The start", winner]
        yield from self._changes.tables(*headers)
        several = len(challenge.designs[START].fits) > 1
        required = (need.metric for need in challenge.comparison.requirements)
        keys = dict.fromkeys([self._key, *required, *["worst_share"] * several, *_ALSO_SHOWN])
        rows = [
            [
                metric_label(key),
                *(self._mean(d, key) for d in range(len(challenge.designs))),
                *[self._difference(key)] * (len(challenge.designs) > 1),
            ]
            for key in keys
            if any(challenge.comparison.means(key))
        ]
        headers = ["Metric", *headers, "Difference"][: len(rows[0]) if rows else 0]
        note = "In brackets: 95% intervals. Both designs see the same parts." * (len(headers) > 2)
        if rows:
            yield Table("On fresh replications", headers, rows, note, marked=frozenset([0]))

    def _gain(self) -> str:
        challenge, after = self._challenge, self._mean(WINNER, self._key)
        figures = f"{self._label} goes from {self._mean(START, self._key)} to {after}"
        what = "new edges" if not self._changes.keys else describe_settings(self._changes.keys)
        what += " and new edges" * bool(self._changes.keys and self._changes.edges)
        change = f"On fresh parts the difference is {self._difference(self._key)}"
        change += "." if challenge.difference(self._key).excludes_zero else ", which may be chance."
        if challenge.designs[START].mean(self._key) is None:
            return f"With {what}, the {self._label} is {after}; the start has no such figure."
        if missed := challenge.missed(START):
            return (
                f"With {what}, the line meets the requirements, and the {figures}. The start "
                f"{self._misses(START, missed)}. {change}"
            )
        if faults := set(challenge.comparison.faults[START]) - set(
            challenge.comparison.faults[WINNER]
        ):
            start = f"The start {listing(sorted(faults))}, and this design does not."
            return f"With {what}, the {figures}. {start} {change}"
        return f"With {what}, the {figures}. {change}"

    def _price(self) -> Iterator[Finding]:
        worse = [
            f"{lower_label(key)} from {self._mean(START, key)} to {self._mean(WINNER, key)}"
            for key in self._challenge.side_effects
        ]
        if worse:
            yield Finding(f"It has a price: {listing(worse, len(worse))}.", True)

    def _refusal(self) -> str:
        challenge = self._challenge
        if challenge.ruling == "none found":
            what = "meets the requirements" if challenge.missed(START) else "is better"
            return f"the search found none that {what}"
        winner = "on fresh parts, the search's winner"
        if challenge.ruling == "unsound":
            return f"{winner} {listing(challenge.comparison.faults[WINNER])}"
        if challenge.ruling == "misses":
            return f"{winner} {self._misses(WINNER, challenge.missed(WINNER))}"
        found = challenge.difference(self._key)
        if found.mean is None:
            return f"{winner} has no figure for {self._label}"
        if found.ci is None:
            return "one replication cannot show that the search's winner is better"
        how = "is worse" if found.excludes_zero else "is not shown to be better"
        return f"{winner} {how}. Its {self._label} differs by {self._difference(self._key)}"

    def _misses(self, index: int, needs: list[Requirement]) -> str:
        design = self._challenge.designs[index]

        def reason(need: Requirement) -> str:
            if design.mean(need.metric) is None:
                return "it has no such figure"
            if need.judge(design.estimate(need.metric)) == "met":
                return f"it {listing(self._challenge.comparison.faults[index])}"
            return f"it has {self._mean(index, need.metric)}"

        return "misses " + listing(f"{need} ({reason(need)})" for need in needs)

    def _mean(self, index: int, key: str) -> str:
        return self._formats.mean(key, self._challenge.designs[index].estimate(key))

    def _difference(self, key: str) -> str:
        found = self._challenge.difference(key)
        if found.mean is None:
            return NOT_APPLICABLE
        if not found.mean and metric_of(key).kind != "flag":
            return "0"
        return self._formats.with_interval(key, found, True)
