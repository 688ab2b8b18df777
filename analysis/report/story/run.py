"""The story of one simulated design."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.formatting import duration, listing, number, percent, plural
from analysis.report.story import flow, phrases, versus_exact
from analysis.report.story.parts import Finding, Headline, Story, joined
from analysis.report.story.run_tables import formats_of, has_baseline, run_tables
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import piles

_MUCH_SURPLUS = 0.05  # of the good parts
_WHY_SURPLUS = {
    "same-bin": "mates only like bins",
    "max-yield": "builds only what is within limits",
}


def run_story(design: Design, notes: list[str]) -> Story:
    teller, replications = _Teller(design), plural(len(design.replications), "replication")
    lead, *quality = teller.quality()
    trouble = teller.trouble()
    if not design.mean("assemblies"):
        verdict = joined(lead, trouble) if trouble else lead
    else:
        verdict = joined(trouble, lead) if trouble else joined(lead, teller.output())
    findings = [
        *flow.pile_findings(design),
        *teller.causes(),
        *phrases.cautions(design.outline),
        *quality,
        *versus_exact.in_a_run(design),
        *teller.parts(),
        *teller.line(),
        *teller.grades(),
    ]
    subtitle = f"{phrases.describe_product(design.outline)}, {replications}"
    return Story(subtitle, verdict, list(teller.headlines()), findings, run_tables(design), notes)


class _Teller:
    def __init__(self, design: Design):
        self._design, self._outline, self._formats = design, design.outline, formats_of(design)
        self._piles, self._several = piles(design), len(design.fits) > 1
        self._fits = range(len(design.fits))
        errors = ("misbinned", "good_scrapped", "bad_passed")
        self._misread = self._outline.misreads or any(map(self._mean, errors))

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
        return Finding(text, self._unmated > _MUCH_SURPLUS)

    def quality(self) -> Iterator[Finding]:
        """The weightiest first."""
        outline, formats = self._outline, self._formats
        if not self._mean("assemblies"):
            yield Finding("The line finished no assembly, so there is no stack-up to report.", True)
            return
        if self._design.mean("yield") is not None:
            limits = phrases.the_limits(outline, formats)
            text = f"{self._text('yield')} of assemblies are within {limits}"
            if unsorted := self._as_they_come("yield"):
                text += f", against {unsorted} if assembled as they come"
                text += phrases.with_one_grade(outline)
            yield Finding(f"{text}.", figure=phrases.main_figure(outline))
        if self._several:
            yield from self._fits_compared()
        else:
            yield from self._spread()

    def causes(self) -> Iterator[Finding]:
        """Why a result is poor or missing, where that is known."""
        design = self._design
        longer = "Lower matching.batch_size, set matching.max_wait, or run for longer."
        if design.mean("batches") == 0 and not self._mean("deadlocks"):
            yield Finding(f"No batch filled in the time that counts. {longer}", True, "stock")
        elif rates := flow.too_few_batches(design):
            text = f"The time that counts holds too few batches to tell {rates}. {longer}"
            yield Finding(text, True, "stock")
        if design.stops:
            yield Finding(
                "A machine whose bin is full of parts without a mate waits for ever. Give the bins "
                'more room, or let matching.on_deadlock = "purge" clear them.',
                True,
                "replay",
            )
        if clause := flow.shrunken_batches(design):
            text = f"{flow.sentence(clause)} The fewer the parts to choose from, the wider the fit."
            yield Finding(text, True, "replay")
        if clause := flow.stranded(design):
            text = f'{flow.sentence(clause)} Compare "oldest-fit" and "densest-fit".'
            yield Finding(text, True, "stock")
        empty, runs = int((design.values("assemblies") == 0).sum()), len(design.replications)
        if 0 < empty < runs:
            text = f"{empty} of {runs} replications built nothing; the stack-ups are the others'."
            yield Finding(text, True)

    def parts(self) -> Iterator[Finding]:
        if self._mean("surplus"):
            yield self._surplus()
        if scrap := self._mean("scrapped"):
            share = percent(scrap / self._mean("produced"))
            yield Finding(f"The gauge scraps {share} of the parts made.", figure="components")
        if self._misread:
            errors = {
                "misbinned": "puts {} parts in the wrong bin" * self._outline.binned,
                "good_scrapped": "scraps {} good parts",
                "bad_passed": "passes {} bad parts",
            }
            done = [t.format(number(n, 3)) for k, t in errors.items() if t and (n := self._mean(k))]
            if done:
                text = f"In an average run, gauge error {listing(done)}."
                yield Finding(text, figure="components")

    def line(self) -> Iterator[Finding]:
        if (wip := self._mean("wip")) and self._mean("flow_time") and not self._piles:
            stay = self._text("flow_time")
            text = f"The line holds {plural(wip, 'part')} on average, each for {stay}."
            yield Finding(text, figure="replay")
        if waiting := self._mean("in_process"):
            text = f"A run ends with {plural(waiting, 'part')} still in process."
            yield Finding(text, figure="stock")
        if (deadlocks := self._mean("deadlocks")) and not self._design.stops:
            text = f"Full bins jam the line {plural(deadlocks, 'time')} a run; each costs a part."
            yield Finding(text, True, "replay")
        yield from self._pool()
        yield from flow.uneven_order(self._design)
        if self._mean("cost_per_good"):
            rising = " in a run of this length" if self._piles else ""
            cost = self._text("cost_per_good")
            yield Finding(f"The costs given come to {cost} per good assembly{rising}.")
        if len(self._design.replications) == 1:
            yield Finding("One replication gives no intervals: run more to see how sure this is.")

    def grades(self) -> Iterator[Finding]:
        design, outline = self._design, self._outline
        if self._mean("assemblies"):
            demand = {f: design.demand(f).sum(axis=0).tolist() for f in self._fits}
            yield from phrases.grades_in_use(outline, demand)
            yield from phrases.beyond_grades(outline, self._of_fits("beyond_grades"), " a run")

    def headlines(self) -> Iterator[Headline]:
        for key, label in (("yield", "Within limits"), ("range", "Range")):
            if self._design.mean(key) is not None:
                unsorted = self._as_they_come(key)
                yield Headline(
                    label, self._text(key), f"{unsorted} as they come" if unsorted else ""
                )
        if self._several and self._mean("assemblies"):
            yield phrases.binding_headline(self._outline, self._of_fits("share"))
        if rate := self._mean("throughput"):
            note = f"{percent(self._unmated)} surplus" if self._unmated else "no surplus"
            yield Headline("Assemblies an hour", number(rate, 3), "" if self.trouble() else note)
        if self._piles:
            rate = sum(pile.per_hour for pile in self._piles)
            yield Headline("Parts in the line", "growing", f"by {number(rate, 3)} an hour")
        elif wip := self._mean("wip"):
            stay = f"each for {self._text('flow_time')}" if self._mean("flow_time") else ""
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
        return Finding(text, self._unmated > _MUCH_SURPLUS and not allowed, "stock")

    def _spread(self) -> Iterator[Finding]:
        text = f"The stack-up spans {self._text('range')} in an average run"
        if unsorted := self._as_they_come("range"):
            less = phrases.change(self._mean("range"), self._mean("interchangeable_range"))
            text += (
                f", against {unsorted} for the same parts as they come"
                f"{phrases.with_one_grade(self._outline)}: {less}"
            )
        yield Finding(f"{text}.", figure="stackup")
        if self._outline.binned:
            allowed = self._formats.width(self._outline.fits[0].worst_case_range)
            yield Finding(
                f"The bin edges guarantee a range of {self._text('guaranteed_range')} on average, "
                f"where the tolerances alone allow {allowed}.{self._gauge_on_top}",
                figure="groups",
            )

    def _fits_compared(self) -> Iterator[Finding]:
        measure = "guaranteed range" if self._outline.binned else "range"
        binding = phrases.binding_fit(self._outline, self._of_fits("share"), measure)
        yield replace(binding, text=binding.text + self._gauge_on_top)
        yield from phrases.most_rejects(self._outline, self._of_fits("yield"))

    def _pool(self) -> Iterator[Finding]:
        misses, oldest = self._design.mean("misses"), self._mean("oldest_in_pool")
        said = []
        if misses:
            said.append(f"The pool has no mate within limits for {plural(misses, 'part')} a run.")
        elif misses == 0 and self._design.mean("yield") is not None:
            said.append("The pool has a mate within limits for every part.")
        if oldest and not flow.stranded(self._design):
            said.append(f"The oldest part in the pool waits {duration(oldest)}.")
        if said:
            yield Finding(" ".join(said), figure="stock")

    @property
    def _unmated(self) -> float:
        """Surplus, as a share of the good parts."""
        good = self._mean("produced") - self._mean("scrapped")
        return min(self._mean("surplus") / good, 1) if good else 0.0

    @property
    def _gauge_on_top(self) -> str:
        applies = self._misread and self._outline.binned
        return " The guarantee is of readings: gauge error comes on top." if applies else ""

    def _as_they_come(self, metric: str) -> str | None:
        key = f"interchangeable_{metric}"
        known = has_baseline(self._design) and self._design.mean(key) is not None
        return self._text(key) if known else None

    def _of_fits(self, metric: str) -> list[float | None]:
        return [self._design.mean(self._design.key(metric, f)) for f in self._fits]

    def _mean(self, key: str) -> float:
        return self._design.mean(key) or 0.0

    def _text(self, key: str) -> str:
        return self._formats.mean(key, self._design.estimate(key))
