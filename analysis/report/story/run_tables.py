"""The tables of one simulated design."""

from collections.abc import Iterator
from dataclasses import replace

from analysis.report.formatting import (
    Formats,
    grade_format,
    listing,
    number,
    percent,
)
from analysis.report.story.parts import Table
from analysis.report.story.sheets import chart_tables, demand_tables, edges_table, fits_table
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import GROWING, piles
from simulator.outcomes.metrics import FIT_METRICS, METRICS, TOP_METRICS
from simulator.outcomes.records import STATES
from simulator.units import SYMBOLS

_BASELINE = "interchangeable_"
_GAUGE = ("misbinned", "good_scrapped", "bad_passed")


def formats_of(design: Design, fit: int = 0) -> Formats:
    return Formats.of(design.outline, design.mean(design.key("mean", fit)), fit)


def written(design: Design, key: str) -> str:
    """A metric's mean, with its unit."""
    return formats_of(design).mean(key, design.estimate(key))


def has_baseline(design: Design) -> bool:
    """Parts that were made to suit each other say nothing of parts as they come."""
    return design.outline.method != "to-suit"


def run_tables(design: Design) -> list[Table]:
    return [*_fits_table(design), _metrics_table(design), *_details(design)]


def leader_tables(design: Design) -> list[Table]:
    """Those that a comparison shows of its leading design."""
    return [*_fits_table(design), *_details(design)]


def _details(design: Design) -> Iterator[Table]:
    yield from _grade_tables(design)
    yield from _shares_table(design)
    if len(design.fits) > 1:
        yield _metrics_of_fits(design)
    if design.outline.binned or any(fit.grades for fit in design.outline.fits):
        yield edges_table(design.outline)
    yield from chart_tables(design.outline)


def _fits_table(design: Design) -> Iterator[Table]:
    def find(metric: str, fit: int) -> float | None:
        hidden = metric.startswith(_BASELINE) and not has_baseline(design)
        return None if hidden else design.mean(design.key(metric, fit))

    formats = [formats_of(design, f) for f in range(len(design.fits))]
    return fits_table(design.outline, formats, find)


def _metrics_table(design: Design) -> Table:
    """Counts that never change go in the note, and the baseline beside its own figure."""
    formats, growing = formats_of(design), bool(piles(design))
    hidden = {key for key in TOP_METRICS if key.startswith(_BASELINE)}
    if growing or not design.mean("surplus"):
        hidden.add("zero_surplus")
    if len(design.fits) == 1 and not design.outline.fits[0].limits:
        hidden.add("worst_share")
    if not design.outline.binned:
        hidden.add("misbinned")
    rows, fixed = [], []
    for key in TOP_METRICS:
        found = design.estimate(key)
        if found.mean is None or key in hidden or (key in _GAUGE and not found.mean):
            continue
        mean, interval = formats.parts(key, found)
        if growing and key in GROWING:
            interval = "grows with the run"
        if found.ci and not interval and METRICS[key].kind == "count":
            fixed.append(f"{key} {mean}")
        else:
            rows.append([METRICS[key].label, key, mean, interval, _baseline(design, formats, key)])
    notes = [f"The same in every replication: {listing(fixed, 20)}."] * bool(fixed)
    if len(design.replications) > 1 and not all(row[3] for row in rows):
        notes.append("A figure without an interval did not vary.")
    headers = ["Metric", "Key", "Mean", "95% interval", "As they come"]
    headers, rows = _without_empty_columns(headers, rows)
    return Table("Metrics per replication", headers, rows, " ".join(notes), 2, bool(rows))


def _baseline(design: Design, formats: Formats, metric: str, fit: int | None = None) -> str:
    name = _BASELINE + metric
    if name not in METRICS or not has_baseline(design):
        return ""
    key = name if fit is None else design.key(name, fit)
    return formats.mean(key, design.estimate(key))


def _metrics_of_fits(design: Design) -> Table:
    rows = []
    for f, name in enumerate(design.fits):
        formats = formats_of(design, f)
        for metric in FIT_METRICS:
            found = design.estimate(design.key(metric, f))
            if found.mean is not None and not metric.startswith(_BASELINE):
                baseline = _baseline(design, formats, metric, f)
                rows.append([name, METRICS[metric].label, *formats.parts(metric, found), baseline])
    headers = ["Fit", "Metric", "Mean", "95% interval", "As they come"]
    note = "A figure without an interval did not vary."
    return Table("Metrics of each fit", headers, rows, note, 2, in_terminal=False)


def _shares_table(design: Design) -> Iterator[Table]:
    if design.resources:
        shares = design.time_shares().mean(axis=0)
        rows = [
            [name, *map(percent, own)] for name, own in zip(design.resources, shares, strict=True)
        ]
        held_up = bool(shares[:, 1:3].any())
        note = "Down is repairs and tool changes. Blocked is holding a part that has no room."
        yield Table(
            "Shares of time", ["", *map(str.capitalize, STATES)], rows, note, in_terminal=held_up
        )


def _grade_tables(design: Design) -> Iterator[Table]:
    """A component with several positions gets a summary, and the page its detail too."""
    if not design.mean("assemblies"):
        return
    demand = {
        f: [own.demand.mean or 0 for own in grade_demand(design, f)]
        for f in range(len(design.fits))
    }
    for fits, summary in demand_tables(design.outline, demand, "Parts per run"):
        detail = _demand_detail(design, fits)
        if len(fits) > 1:
            yield summary
            yield replace(detail, title=f"{summary.title}, by position", in_terminal=False)
        else:
            yield replace(detail, title=summary.title)


def _demand_detail(design: Design, fits: list[int]) -> Table:
    """With intervals, and the stock that a batch needs."""
    rows, formats = [], formats_of(design)
    for f in fits:
        grades = design.outline.fits[f].grades
        assert grades is not None
        grade = grade_format(grades.sizes)
        rows += [
            [
                grades.name if len(fits) > 1 else "",
                grade(own.grade),
                *formats.parts("assemblies", own.demand),
                "" if own.stock is None else number(own.stock),
            ]
            for own in grade_demand(design, f)
            if own.demand.mean
        ]
        level = percent(grades.service_level)
    note = "Grades never used are not listed."
    if any(row[-1] for row in rows):
        note += f" The stock of each grade is enough for {level} of batches, taken grade by grade."
    unit = SYMBOLS[design.outline.unit]
    headers = ["Position", f"Grade ({unit})", "Parts per run", "95% interval", "Stock per batch"]
    return Table("", *_without_empty_columns(headers, rows), note)


def _without_empty_columns(
    headers: list[str], rows: list[list[str]]
) -> tuple[list[str], list[list[str]]]:
    used = [c for c in range(len(headers)) if any(row[c] for row in rows)]
    return [headers[c] for c in used], [[row[c] for c in used] for row in rows]
