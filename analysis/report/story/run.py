"""The story of one simulated design."""

from collections.abc import Iterator

from analysis.report.formatting import duration, listing, number, percent, plural
from analysis.report.story import causes, flow, phrases, run_fits, versus_exact
from analysis.report.story.parts import Finding, Headline, Story, joined
from analysis.report.story.run_tables import run_tables, written
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import piles

_GAUGE_ERRORS = {
    "misbinned": ("puts {} in the wrong bin", "part"),
    "good_scrapped": ("scraps {}", "good part"),
    "bad_passed": ("passes {}", "bad part"),
}
_WHY_SURPLUS = {
    "same-bin": "mates only like bins",
    "max-yield": "builds only what it finds within limits",
}


def run_story(design: Design, notes: list[str]) -> Story:
    teller, replications = _Teller(design), plural(len(design.replications), "replication")
    lead, *quality = run_fits.quality(design)
    trouble = teller.trouble()
    if not design.mean("assemblies"):
        verdict = joined(lead, trouble) if trouble else lead
    else:
        verdict = joined(trouble, lead) if trouble else joined(lead, teller.output())
    findings = [
        *flow.pile_findings(design),
        *causes.in_a_run(design),
        *phrases.cautions(design.outline),
        *quality,
        *versus_exact.in_a_run(design),
        *teller.parts(),
        *teller.line(),
        *run_fits.grades(design),
    ]
    subtitle = f"{phrases.describe_product(design.outline)}, {replications}"
    headlines = [*run_fits.headlines(design), *teller.headlines()]
    return Story(subtitle, verdict, headlines, findings, run_tables(design), notes)


class _Teller:
    """Of the line: what it builds, holds and wastes."""

    def __init__(self, design: Design):
        self._design, self._outline, self._piles = design, design.outline, piles(design)
        self._unmated = flow.unmated(design)

    def trouble(self) -> Finding | None:
        """What a plant must know before any figure."""
        if self._design.stops:
            built = plural(self._mean("assemblies"), "assembly")
            text = f"The line {flow.jam(self._design)}, and builds {built} a run on average."
            return Finding(text, True, "stock")
        if self._piles:
            growth = flow.growth(self._design, self._piles)
            return Finding(f"The line is not steady: {growth}.", True, "stock")
        return None

    def output(self) -> Finding:
        built = f"{plural(self._mean('assemblies'), 'assembly')} a run"
        if rate := self._mean("throughput"):
            built = f"{plural(rate, 'assembly')} an hour"
        surplus = "no surplus"
        if self._unmated:
            surplus = f"{percent(self._unmated)} of its good parts without a mate"
        text = f"The line builds {built}, and leaves {surplus}."
        return Finding(text, self._unmated > flow.MUCH_SURPLUS)

    def parts(self) -> Iterator[Finding]:
        if self._mean("surplus"):
            yield self._surplus()
        if scrap := self._mean("scrapped"):
            share = percent(scrap / self._mean("produced"))
            yield Finding(f"The gauge scraps {share} of the parts made.", figure="components")
        errors = [
            deed.format(plural(count, noun))
            for key, (deed, noun) in _GAUGE_ERRORS.items()
            if (count := self._mean(key)) and (key != "misbinned" or self._outline.binned)
        ]
        if errors:
            text = f"In an average run, gauge error {listing(errors)}."
            yield Finding(text, figure="components")

    def line(self) -> Iterator[Finding]:
        if (wip := self._mean("wip")) and self._mean("flow_time") and not self._piles:
            stay = written(self._design, "flow_time")
            text = f"The line holds {plural(wip, 'part')} on average, each for {stay}."
            yield Finding(text, figure="replay")
        if waiting := self._mean("in_process"):
            text = f"A run ends with {plural(waiting, 'part')} still in process."
            yield Finding(text, figure="stock")
        if (deadlocks := self._mean("deadlocks")) and not self._design.stops:
            text = f"Full bins jam the line {plural(deadlocks, 'time')} a run; each costs a part."
            yield Finding(text, True, "replay")
        yield from self._pool()
        yield from flow.held_back(self._design)
        yield from flow.uneven_order(self._design)
        if self._mean("cost_per_good"):
            rising = " in a run of this length" if self._piles else ""
            cost = written(self._design, "cost_per_good")
            yield Finding(f"The costs given come to {cost} per good assembly{rising}.")
        if len(self._design.replications) == 1:
            yield Finding("One replication gives no intervals: run more to see how sure this is.")

    def headlines(self) -> Iterator[Headline]:
        if rate := self._mean("throughput"):
            note = f"{percent(self._unmated)} surplus" if self._unmated else "no surplus"
            yield Headline("Assemblies an hour", number(rate, 3), "" if self.trouble() else note)
        if self._piles:
            rate = sum(pile.per_hour for pile in self._piles)
            yield Headline("Parts in the line", "growing", f"by {number(rate, 3)} an hour")
        elif wip := self._mean("wip"):
            stay = (
                f"each for {written(self._design, 'flow_time')}" if self._mean("flow_time") else ""
            )
            yield Headline("Parts in the line", number(wip, 3), stay)

    def _surplus(self) -> Finding:
        design, method = self._design, self._outline.method
        left, runs = plural(self._mean("surplus"), "part"), len(design.replications)
        text = f"An average run leaves {left} over."
        if clean := int((design.values("zero_surplus") == 1).sum()):
            text = f"{text[:-1]}, though {clean} of the {runs} replications leave none."
        if allowed := self._outline.allow_surplus:
            text += (
                f" That is by choice: matching.allow_surplus lets up to {percent(allowed)} of a "
                "batch stay unbuilt, for a narrower range."
            )
        elif method in _WHY_SURPLUS:
            text += f' The method "{method}" {_WHY_SURPLUS[method]}; "exact" builds every part.'
        elif self._mean("misses") and not self._mean("deadlocks"):
            text += ' That is the price of matching.on_miss: with "build", every part is used.'
        return Finding(text, self._unmated > flow.MUCH_SURPLUS and not allowed, "stock")

    def _pool(self) -> Iterator[Finding]:
        misses, oldest = self._design.mean("misses"), self._mean("oldest_in_pool")
        said = []
        if misses:
            mate = "whose bin is surely within" if self._outline.binned else "within"
            said.append(f"The pool has no mate {mate} limits for {plural(misses, 'part')} a run.")
        elif misses == 0 and self._design.mean("yield") is not None:
            said.append("The pool has a mate within limits for every part.")
        if oldest and not causes.stranded(self._design):
            said.append(f"The oldest part in the pool waits {duration(oldest)}.")
        if said:
            yield Finding(" ".join(said), figure="stock")

    def _mean(self, key: str) -> float:
        return self._design.mean(key) or 0.0
