"""Which figures each kind of result gets."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.figures.canvas import Chart
from analysis.report.figures.comparisons import differences_chart, pareto_chart, trend_charts
from analysis.report.figures.distributions import components_chart, stackup_chart
from analysis.report.figures.line import shares_chart, stock_chart
from analysis.report.figures.plans import MOST_GROUPS, demand_chart, groups_chart
from analysis.report.story import plan, run
from analysis.statistics.comparison import Comparison
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate
from simulator.outcomes.records import Outline, PlanRecord

_GROUPS = "Each bar is one group, from the lowest to the highest stack-up that its bins allow."


def run_charts(design: Design) -> Iterator[Chart]:
    outline, snapshot, formats = design.outline, design.snapshot, run.formats_of(design)
    selective, unsorted = design.histogram("stackups"), design.histogram("interchangeable")
    built = bool(selective and selective.cells)
    if built and selective and unsorted:
        ranges = (
            design.estimate("range").mean or 0,
            design.estimate("interchangeable_range").mean or 0,
        )
        caption = (
            "True stack-ups of all replications together. The title gives one run's mean range."
        )
        yield stackup_chart(outline, formats, (selective, unsorted), ranges, caption)
    if snapshot:
        caption = "A large sample of each process as the gauge reads it, with bin numbers above."
        yield components_chart(outline, snapshot.readings, {}, caption)
        if snapshot.groups and outline.binned:
            yield groups_chart(
                outline, formats, snapshot.groups, f"The first batch matched. {_GROUPS}"
            )
    if outline.grades and built:
        demand = [own.demand for own in grade_demand(design)]
        yield demand_chart(outline, outline.grades, demand, "Demand per run, with 95% intervals.")
    if snapshot and len(snapshot.stock_times) > 1:
        yield stock_chart(snapshot)
    if design.resources:
        yield shares_chart(design.resources, design.time_shares().mean(axis=0))


def compare_charts(comparison: Comparison) -> Iterator[Chart]:
    leader = comparison.ranking[0]
    formats = run.formats_of(comparison.designs[leader])
    yield from differences_chart(comparison, formats)
    yield from trend_charts(comparison, formats)
    yield from pareto_chart(comparison, formats)
    for chart in run_charts(comparison.designs[leader]):
        yield replace(chart, caption=f"Design {leader}. {chart.caption}")


def plan_charts(outline: Outline, record: PlanRecord) -> Iterator[Chart]:
    formats = plan.formats_of(outline, record)
    if record.stackups and record.interchangeable:
        ranges = record.metrics["range"] or 0, record.metrics["interchangeable_range"] or 0
        histograms = record.stackups, record.interchangeable
        yield stackup_chart(outline, formats, histograms, ranges, "Stack-ups by the readings.")
    if outline.binned and 0 < len(record.groups) <= MOST_GROUPS:
        yield groups_chart(outline, formats, record.groups, _GROUPS)
    caption = "The stock, with bin numbers above. Readings far outside tolerance are not drawn."
    yield components_chart(outline, record.readings, record.counts, caption)
    if outline.grades and record.grade_demand and record.groups:
        demand = [Estimate(count) for count in record.grade_demand]
        yield demand_chart(outline, outline.grades, demand, "The grades that this plan takes.")
