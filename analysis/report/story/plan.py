"""The story of a plan."""

from collections.abc import Iterator

from analysis.report.formatting import listing, percent, plural, quoted
from analysis.report.story import phrases
from analysis.report.story.optimality import Optimality
from analysis.report.story.parts import Finding, Headline, Story, joined
from analysis.report.story.plan_tables import formats_of, plan_tables
from analysis.statistics.plan_totals import PlanTotals
from simulator.outcomes.records import Outline, PlanRecord

_BY_READING = "--set matching.select_by=reading"


def plan_story(outline: Outline, record: PlanRecord, totals: PlanTotals, notes: list[str]) -> Story:
    teller, optimality = _Teller(outline, record, totals), Optimality(outline, record, totals)
    quality = list(teller.quality() if totals.assemblies else teller.nothing_built())
    findings = [
        *phrases.cautions(outline),
        *quality[1:],
        *teller.remedy(),
        *optimality.findings(),
        *teller.parts(),
    ]
    return Story(
        f"plan by {phrases.describe_product(outline)}",
        joined(teller.output(), *quality[:1]),
        list(teller.headlines()),
        findings,
        plan_tables(outline, record, totals),
        notes,
    )


class _Teller:
    def __init__(self, outline: Outline, record: PlanRecord, totals: PlanTotals):
        self._outline, self._record, self._totals = outline, record, totals
        self._formats, self._several = formats_of(outline, record), len(outline.fits) > 1
        self._limited = any(fit.limits for fit in outline.fits)

    def output(self) -> Finding:
        totals = self._totals
        left = _by_component(totals.surplus)
        surplus = f"leaves over {left}" if left else "leaves no surplus"
        if self._outline.allow_surplus and totals.assemblies < totals.most:
            unbuilt = totals.most - totals.assemblies
            surplus += (
                f", by choice: it gives up {plural(unbuilt, 'assembly')} for a narrower range"
            )
        text = f"The plan builds {plural(totals.assemblies, 'assembly')} and {surplus}."
        return Finding(text, warning=not totals.assemblies)

    def quality(self) -> Iterator[Finding]:
        """The weightiest first."""
        if self._limited:
            yield from self._yield()
        if self._several:
            measure = "guaranteed range" if self._outline.binned else "range by the readings"
            shares = [fit.metrics["share"] for fit in self._totals.fits]
            yield phrases.binding_fit(self._outline, shares, measure)
            yields = [fit.metrics["yield"] for fit in self._totals.fits]
            yield from phrases.most_rejects(self._outline, yields)
        else:
            yield from self._spread()
        if misses := self._record.metrics.get("misses"):
            mate = "mate whose bins are wholly" if self._outline.binned else "mate"
            yield Finding(f"The pool has no {mate} within limits for {plural(misses, 'part')}.")

    def remedy(self) -> Iterator[Finding]:
        """For rejects, or for good assemblies that the bins could not vouch for."""
        outline, totals = self._outline, self._totals
        measured = len(self._record.readings) == len(outline.edges)
        if outline.method == "max-yield":
            if outline.binned and measured and totals.assemblies < totals.most:
                yield Finding(
                    "Parts whose bins are in doubt may still fit by their readings. To use them, "
                    f"add {_BY_READING}."
                )
        elif self._limited and totals.assemblies and self._good()[0] < totals.assemblies:
            flags = f"--set matching.method=max-yield{f' {_BY_READING}' * measured}"
            what = "reads" if measured else "the bins keep"
            yield Finding(
                f"To build only what {what} within limits, and leave the rest over, use {flags}."
            )

    def nothing_built(self) -> Iterator[Finding]:
        outline, stock = self._outline, self._totals.stock
        short = [n for n, own in outline.components.items() if stock[n].sum() < own.per_assembly]
        if short:
            yield Finding(f"The stock has too few good parts of {quoted(short, 12)} for one.")
        elif outline.method == "max-yield":
            basis = "surely within limits by its bins" if outline.binned else "within limits"
            yield Finding(f"It finds none that would be {basis}.")

    def parts(self) -> Iterator[Finding]:
        outline, record, fits = self._outline, self._record, self._totals.fits
        if scrapped := _by_component(record.scrapped):
            yield Finding(f"Outside tolerance, and scrapped: {scrapped}.", figure="components")
        if self._totals.assemblies:
            demand = {f: fit.demand for f, fit in enumerate(fits) if fit.demand}
            yield from phrases.grades_in_use(outline, demand)
            yield from phrases.beyond_grades(
                outline, [f.metrics["beyond_grades"] for f in fits], ""
            )
        if share := record.last_stage_share:
            text = f"The GA's exact last stage matches {percent(share)} of the assemblies."
            yield Finding(text, figure="groups")

    def headlines(self) -> Iterator[Headline]:
        totals, width = self._totals, self._formats.width
        left = sum(totals.surplus.values())
        note = f"{plural(left, 'part')} left over" if left else "no surplus"
        yield Headline("Assemblies", f"{totals.assemblies:,}", note)
        if not totals.assemblies:
            return
        if self._limited:
            good, measured = self._good()
            share, basis = (
                percent(good / totals.assemblies),
                "readings" if measured else "bin edges",
            )
            if (estimate := self._record.true_yield) is None:
                yield Headline("Within limits", share, f"by the {basis}")
            else:
                yield Headline("Within limits", f"about {_rough(estimate)}", "with gauge error")
        own = totals.fits[0].metrics
        if self._several:
            yield phrases.binding_headline(self._outline, [f.metrics["share"] for f in totals.fits])
            return
        if (guaranteed := own["guaranteed_range"]) is not None:
            allowed = width(self._outline.fits[0].worst_case_range)
            yield Headline("Guaranteed range", width(guaranteed), f"tolerances allow {allowed}")
        if (spread := own["range"]) is not None:
            unsorted = width(own["interchangeable_range"] or 0)
            yield Headline("Range by the readings", width(spread), f"{unsorted} as they come")

    def _good(self) -> tuple[int, bool]:
        """The assemblies within limits, and whether that is by readings or only by bins."""
        if (share := self._record.metrics.get("yield")) is None:
            return self._totals.safe, False
        return round(share * self._totals.assemblies), True

    def _yield(self) -> Iterator[Finding]:
        limits = phrases.the_limits(self._outline, self._formats)
        (good, measured), estimate = self._good(), self._record.true_yield
        count = (
            f"{good:,} ({percent(good / self._totals.assemblies)}) {'is' if good == 1 else 'are'}"
        )
        figure = "binding" if self._several else "groups"
        if measured:
            figure = phrases.main_figure(self._outline)
        if estimate is not None:
            yield Finding(
                f"Allowing for gauge error, about {_rough(estimate)} will truly be "
                f"within {limits}.",
                estimate < 0.99 * good / self._totals.assemblies,
                figure,
            )
            basis = "readings" if measured else "bin edges"
            text = f"By the {basis} {count} within, but that leaves out the gauge's error."
        elif measured:
            text = f"By the readings, {count} within {limits}."
            if (unsorted := self._record.metrics.get("interchangeable_yield")) is not None:
                grade = phrases.with_one_grade(self._outline)
                text = f"{text[:-1]}, against {percent(unsorted)} if assembled as they come{grade}."
        else:
            text = f"{count} surely within {limits}."
            if good < self._totals.assemblies:
                text = f"{text[:-1]}; the others' bins allow a stack-up outside."
        yield Finding(text, measured and not good, figure)

    def _spread(self) -> Iterator[Finding]:
        outline, fit, formats = self._outline, self._totals.fits[0], self._formats
        if fit.lower is not None and fit.upper is not None:
            yield Finding(
                f"The bin edges guarantee a stack-up of {formats.span(fit.lower, fit.upper)} "
                f"{formats.position.symbol}: a range of "
                f"{formats.width(fit.metrics['guaranteed_range'] or 0)}, where the tolerances "
                f"alone allow {formats.width(outline.fits[0].worst_case_range)}."
                + " Gauge error comes on top."
                * outline.misreads,
                figure="groups",
            )
        if (spread := fit.metrics["range"]) is not None:
            unsorted = fit.metrics["interchangeable_range"] or 0
            yield Finding(
                f"By the readings the stack-ups span {formats.width(spread)}, against "
                f"{formats.width(unsorted)} if assembled as they come"
                f"{phrases.with_one_grade(outline)}: {phrases.change(spread, unsorted)}.",
                figure="stackup",
            )


def _rough(share: float) -> str:
    """An estimate is never written as certainty."""
    return percent(min(round(share, 2 if share < 0.985 else 3), 0.999))


def _by_component(counts: dict[str, int]) -> str:
    return listing((f'{n:,} of "{name}"' for name, n in counts.items() if n), 12)
