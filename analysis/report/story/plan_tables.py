"""The tables of a plan."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from analysis.report.formatting import Formats, grade_format, listing, percent
from analysis.report.story import sheets
from analysis.report.story.parts import Table
from analysis.statistics.plan_totals import PlanTotals, as_length, positions
from simulator.outcomes.records import Outline, PlanRecord
from simulator.units import SYMBOLS

_SHEET_ROWS = 2_000
_FITS_ON_A_SHEET = 3  # with more, the groups' limits are left to plan.json
_TERMINAL_COLUMNS = 9
_TERMINAL_GROUPS = 30  # of a product with several fits or positions
_BIN_COLUMNS = 12


def formats_of(outline: Outline, record: PlanRecord, fit: int = 0) -> Formats:
    return Formats.of(outline, record.groups[0].upper[fit] if record.groups else None, fit)


def plan_tables(outline: Outline, record: PlanRecord, totals: PlanTotals) -> list[Table]:
    formats = [formats_of(outline, record, f) for f in range(len(outline.fits))]
    demand = {f: fit.demand for f, fit in enumerate(totals.fits) if fit.demand}
    stages = list(_stages(outline, record, formats[0]))
    return [
        *sheets.fits_table(outline, formats, lambda metric, f: totals.fits[f].metrics[metric]),
        *stages,
        *_groups(outline, record, formats, in_terminal=not stages),
        *(table for _, table in sheets.demand_tables(outline, demand, "Parts") if table.rows),
        *_frontier(outline, record, formats[0]),
        _stock(outline, totals),
        sheets.edges_table(outline),
        *sheets.chart_tables(outline),
    ]


def _stages(outline: Outline, record: PlanRecord, formats: Formats) -> Iterator[Table]:
    """Like the tables of Rezaei Aderiani et al.: a column of digits is a group."""
    groups, names = record.groups, list(outline.dimensions)
    if not groups or groups[0].stage is None:
        return
    if len(outline.fits) > 1 or len(names) > len(positions(outline)):
        return
    digits = len(str(max(max(group.bins) for group in groups)))
    rows = []
    for stage, members in groupby(groups, lambda group: group.stage):
        own = list(members)
        orders = [" ".join(f"{g.bins[c]:>{digits}}" for g in own) for c in range(len(names))]
        counts = [str(group.count) for group in own]
        rows.append(
            [
                str(stage),
                "\n".join(names),
                "\n".join(orders),
                counts[0] if len(set(counts)) == 1 else " ".join(counts),
                f"{sum(group.count for group in own):,}",
                formats.span(min(g.lower[0] for g in own), max(g.upper[0] for g in own)),
            ]
        )
    span = f"Stack-up ({formats.position.symbol})"
    headers = ["Stage", "Component", "Bins", "Per group", "Assemblies", span]
    yield Table("Stages", headers, rows, "Each column of bin numbers is one group.", 3)


def _groups(
    outline: Outline, record: PlanRecord, formats: list[Formats], in_terminal: bool
) -> Iterator[Table]:
    groups, fits, places = record.groups[:_SHEET_ROWS], outline.fits, positions(outline)
    if not groups or not outline.binned:
        return
    columns = {"Group": [str(number) for number in range(1, len(groups) + 1)]}
    if groups[0].stage is not None:
        columns["Stage"] = [str(group.stage) for group in groups]
    for place in places:
        word = "bin" if len(outline.components[place.component].features) == 1 else "mark"
        marks = ["-".join(map(str, group.bins[place.dimensions])) for group in groups]
        columns[f"{place.name} {word}"] = marks
    for f, fit in enumerate(fits):
        if fit.grades and groups[0].grade[f] is not None:
            written = grade_format(fit.grades.sizes)
            grades = [written(group.grade[f] or 0) for group in groups]
            columns[f"{fit.grades.name} ({SYMBOLS[outline.unit]})"] = grades
    columns["Assemblies"] = [f"{group.count:,}" for group in groups]
    for f, fit in enumerate(fits if len(fits) <= _FITS_ON_A_SHEET else ()):
        name = "Stack-up" if len(fits) == 1 else f"{fit.name} stack-up"
        spans = [formats[f].span(group.lower[f], group.upper[f]) for group in groups]
        columns[f"{name} ({formats[f].position.symbol})"] = spans

    notes = ["Within a bin, take the oldest part first."]
    for name, own in outline.components.items():
        if len(own.features) > 1:
            features = listing((feature.removeprefix(f"{name}.") for feature in own.features), 12)
            notes.append(f"A mark of {name} gives its bins in {features}, in that order.")
    if len(record.groups) > _SHEET_ROWS:
        notes.append(f"These are the first {_SHEET_ROWS:,} of {len(record.groups):,} in plan.json.")
    plain = len(fits) == 1 and len(outline.dimensions) == len(outline.components)
    readable = plain or (len(columns) <= _TERMINAL_COLUMNS and len(groups) <= _TERMINAL_GROUPS)
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    shown = in_terminal and readable
    yield Table("Groups to build", list(columns), rows, " ".join(notes), 0, shown, own_page=True)


def _frontier(outline: Outline, record: PlanRecord, formats: Formats) -> Iterator[Table]:
    if len(record.frontier) < 2:
        return
    rows = []
    for step in record.frontier:
        length = as_length(outline, step.worst_share)
        width = percent(step.worst_share, 3) if length is None else formats.width(length)
        fewer = record.frontier[0].assemblies - step.assemblies
        rows.append([width, f"{step.assemblies:,}", f"{fewer:,}"])
    measure = "Worst share" if len(outline.fits) > 1 else "Guaranteed range"
    headers = [measure, "Assemblies", "Left unbuilt"]
    yield Table("What a little surplus buys", headers, rows, text_columns=0, in_terminal=False)


def _stock(outline: Outline, totals: PlanTotals) -> Table:
    """A row of counts for each feature, and another if parts are left over."""
    rows = []
    for name, component in outline.components.items():
        for axis, feature in enumerate(component.features):
            for label, counts in (
                ("in stock", totals.stock[name]),
                ("left over", totals.left[name]),
            ):
                by_bin = np.moveaxis(counts, axis, 0).reshape(counts.shape[axis], -1).sum(axis=1)
                if label == "in stock" or by_bin.any():
                    first = feature if label == "in stock" else ""
                    rows.append([first, label, *(f"{n:,}" for n in by_bin)])
    bins, headers = max(map(len, rows)) - 2, [sheets.size_heading(outline), ""]
    if bins <= _BIN_COLUMNS:
        headers += [str(number) for number in range(1, bins + 1)]
        rows = [row + [""] * (len(headers) - len(row)) for row in rows]
    else:
        headers.append("From bin 1 up")
        rows = [[*row[:2], " | ".join(row[2:])] for row in rows]
    shown = any(totals.surplus.values()) and len(outline.edges) <= _TERMINAL_COLUMNS
    return Table("Parts by bin", headers, rows, "", 2 if bins <= _BIN_COLUMNS else 3, shown)
