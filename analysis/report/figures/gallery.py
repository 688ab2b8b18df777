"""Which figures each kind of result gets, in the order in which the page shows them."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.plain_text import label
from analysis.report.figures.canvas import Chart
from analysis.report.figures.comparisons import differences_chart, trend_charts
from analysis.report.figures.designs import brief_settings
from analysis.report.figures.fits import FitView, binding_chart, stackup_chart
from analysis.report.figures.grades import demand_chart, selection_chart
from analysis.report.figures.line import aims_chart, shares_chart, stock_chart
from analysis.report.figures.parts import components_chart, marks_chart
from analysis.report.figures.plans import frontier_chart, groups_chart
from analysis.report.figures.tradeoffs import pareto_chart, rejects_chart
from analysis.report.story import plan_tables, run_tables
from analysis.report.story.naming import leading_formats
from analysis.statistics.comparison import Comparison
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate
from analysis.statistics.plan_totals import PlanTotals
from analysis.statistics.steadiness import piles
from simulator.outcomes.metrics import FIT_METRICS
from simulator.outcomes.records import Histogram, Outline, PlanRecord


def run_charts(design: Design) -> Iterator[Chart]:
    outline, snapshot = design.outline, design.snapshot
    fits = [_run_fit(design, f) for f in range(len(outline.fits))]
    caption = "True stack-ups of all replications together. A range is the mean of single runs."
    yield from stackup_chart(fits, outline.method, caption)
    yield from binding_chart(fits, outline.binned, "Lines are 95% intervals.")
    if snapshot:
        sample = "A large sample of each process, as the gauge reads it."
        yield components_chart(outline, snapshot.readings, {}, sample)
        yield from marks_chart(outline, snapshot.marks, sample)
        if outline.binned:
            yield from groups_chart(fits, snapshot.groups, "The first batch matched. ")
    demands = [
        (fit.grades, [own.demand for own in grade_demand(design, f)])
        for f, fit in enumerate(outline.fits)
        if fit.grades
    ]
    yield from demand_chart(outline.unit, demands, "Demand per run, with 95% intervals.")
    yield from selection_chart(outline)
    if snapshot:
        yield from aims_chart(outline, snapshot.aims)
        yield from stock_chart(outline, snapshot, piles(design))
    if design.resources:
        yield shares_chart(design.resources, design.time_shares().mean(axis=0))


def compare_charts(comparison: Comparison) -> Iterator[Chart]:
    number = comparison.ranking[0]
    leader = comparison.designs[number]
    formats = leading_formats(comparison)
    yield from differences_chart(comparison, formats)
    yield from trend_charts(comparison, formats)
    yield from rejects_chart(comparison, formats)
    yield from pareto_chart(comparison, formats)
    whose = f"Design {number} ({label(brief_settings(leader.settings), 50)})"
    for chart in run_charts(leader):
        yield replace(chart, title=f"{whose}: {chart.title}")


def plan_charts(outline: Outline, record: PlanRecord) -> Iterator[Chart]:
    totals = PlanTotals.of(outline, record)
    fits = [
        FitView(
            outline.fits[f],
            plan_tables.formats_of(outline, record, f),
            {metric: Estimate(value) for metric, value in own.metrics.items()},
            _filled(*dict(record.spreads[f]).values()) if record.spreads else [],
        )
        for f, own in enumerate(totals.fits)
    ]
    yield from stackup_chart(fits, outline.method, "Stack-ups by the readings.")
    yield from binding_chart(fits, outline.binned, "")
    if outline.binned:
        yield from groups_chart(fits, record.groups, "")
    yield from frontier_chart(fits, record.frontier, totals.assemblies, totals.worst_share)
    far = " Readings far outside tolerance are not drawn." * bool(record.readings)
    yield components_chart(outline, record.readings, record.counts, f"The stock.{far}")
    yield from marks_chart(outline, record.counts, "These are the good parts of the stock.")
    demands = [
        (fit.grades, [Estimate(count) for count in own.demand])
        for fit, own in zip(outline.fits, totals.fits, strict=True)
        if fit.grades and own.demand
    ]
    yield from demand_chart(outline.unit, demands, "The grades that this plan takes.")
    yield from selection_chart(outline)


def _run_fit(design: Design, f: int) -> FitView:
    metrics = {metric: design.estimate(design.key(metric, f)) for metric in FIT_METRICS}
    unsorted = design.histogram("interchangeable", f) if run_tables.has_baseline(design) else None
    histograms = _filled(design.histogram("stackups", f), unsorted)
    return FitView(design.outline.fits[f], run_tables.formats_of(design, f), metrics, histograms)


def _filled(matched: Histogram | None, unsorted: Histogram | None) -> list[Histogram]:
    if not (matched and matched.cells):
        return []
    return [matched, unsorted] if unsorted and unsorted.cells else [matched]
