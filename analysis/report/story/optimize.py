"""The story of a search. Its figures are all from fresh replications."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.formatting import (
    NOT_APPLICABLE,
    describe_settings,
    listing,
    lower_label,
    metric_label,
    plural,
)
from analysis.report.story import causes, flow, phrases
from analysis.report.story.changes import Changes, design_titles
from analysis.report.story.naming import leading_formats
from analysis.report.story.parts import Finding, Headline, Story, Table, joined
from analysis.report.story.run_tables import leader_tables
from analysis.statistics.challenge import START, WINNER, Challenge
from analysis.statistics.selection import Requirement
from analysis.storage.manifest import Searched
from simulator.outcomes.metrics import metric_of

_LATE, _NOTABLE = 0.7, 0.05  # of the trials, and of the whole gain
_ALSO_SHOWN = (
    *("guaranteed_range", "range", "sd", "mean", "yield", "assemblies"),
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
            if cause is not causes.still_filling and (clause := cause(kept))  # `soundness` has it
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
            gain = " ".join([*self._cure(), self._gain()])
            lead = joined(Finding(gain, figure="change"), *self._price())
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
            value, old = self._mean(challenge.kept, key), self._mean(START, key)
            note = f"{'as' if old == value else old} at the start" if before else ""
            title = "Within limits" if key == "yield" else metric_label(key)
            yield Headline(title, value, note)

    def soundness(self) -> Iterator[Finding]:
        design = self._challenge.designs[self._challenge.kept]
        if design.stops:
            yield Finding(f"The line {flow.jam(design)}.", True, "stock")
        yield from flow.pile_findings(design)

    def requirements(self) -> Iterator[Finding]:
        kept = self._challenge.kept
        for need in self._challenge.doubted(kept):
            found = self._challenge.designs[kept].estimate(need.metric)
            yield Finding(
                f"The design meets {need} on average, but too narrowly to be sure of it: "
                f"{self._formats.with_interval(need.metric, found)}. More replications will tell.",
                True,
            )

    def changes(self) -> Iterator[Finding]:
        changes, lead = self._changes, "Set" if self._challenge.improved else "The winner had"
        if changes.keys:
            yield Finding(f"{lead} {describe_settings(changes.keys)}.", figure="trials")
        if changes.edges and self._challenge.improved:
            yield from (Finding(text, figure="edges") for text in changes.edge_advice())
            if needless := self._searched.needless_bins:
                text = f"The search took out {plural(needless, 'bin')} that gained next to nothing."
                yield Finding(text, figure="edges")

    def search(self) -> Finding:
        searched = self._searched
        by = ", with a quick stand-in for the line" * searched.stand_in
        text = (
            f"The search tried {plural(searched.trials, 'design')} on the same parts, in up to "
            f"{plural(searched.replications, 'replication')} each{by}. A search flatters its "
            "winner, so the verdict is from the whole line, on parts that the search never saw."
        )
        if searched.open_ended and _gained_late(searched):
            text += " It was still gaining near its end, so a larger --budget may find more."
        elif searched.open_ended and self._challenge.ruling == "none found":
            text += " It did not try every design, so a larger --budget may find a better one."
        return Finding(text, figure="progress")

    def tables(self) -> Iterator[Table]:
        challenge = self._challenge
        headers = design_titles(challenge)
        for table in self._changes.tables(*headers):
            yield table if challenge.improved else replace(table, in_terminal=False)
        several = len(challenge.designs[START].fits) > 1
        required = (need.metric for need in challenge.comparison.requirements)
        shown = [*["worst_share"] * several, *_ALSO_SHOWN, *challenge.side_effects]
        keys = dict.fromkeys([self._key, *required, *shown])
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

    def _cure(self) -> Iterator[str]:
        before, still = self._challenge.comparison.faults
        if mended := [fault for fault in before if fault not in still]:
            yield f"The start {listing(mended)}, and the design found does not."

    def _gain(self) -> str:
        challenge, changes, key = self._challenge, self._changes, self._key
        what = f"Setting {describe_settings(changes.keys)}" if changes.keys else "Moving the edges"
        what += ", with new edges," * bool(changes.keys and changes.edges)
        after = self._mean(WINNER, key)
        if challenge.designs[START].mean(key) is None:
            return f"{what} puts the {self._label} at {after}; the start has no such figure."
        takes = f"takes the {self._label} from {self._mean(START, key)} to {after}"
        chance = ", which may be chance" * (not challenge.difference(key).excludes_zero)
        change = f"On fresh parts the difference is {self._difference(key)}{chance}."
        if missed := challenge.missed(START):
            start = f"The start {self._misses(START, missed)}."
            return f"{what} meets the requirements, and {takes}. {change} {start}"
        return f"{what} {takes}. {change}"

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
            what = "safely meets the requirements" if challenge.missed(START) else "is better"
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
        text = f"{winner} {how}. The difference in {self._label} is {self._difference(self._key)}"
        leans = metric_of(self._key).sign * found.mean < 0
        return text + ", so more replications may yet show a gain" * leans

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


def _gained_late(searched: Searched) -> bool:
    good = [(own.number, own.value or 0) for own in searched.gains if own.qualifies]
    early = [value for number, value in good if number <= _LATE * searched.trials]
    if not early:
        return any(own.number > _LATE * searched.trials for own in searched.gains)
    first, last = good[0][1], good[-1][1]
    return abs(last - early[-1]) > _NOTABLE * abs(last - first)
