"""The tables that runs and plans share: edges, fits, selection charts and the demand for grades."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise

from analysis.report.formatting import (
    NOT_APPLICABLE,
    Formats,
    edge_format,
    grade_format,
    listing,
    number,
)
from analysis.report.story.parts import Table
from analysis.report.story.phrases import describe_limits, graded_components
from analysis.statistics.plan_totals import within_limits
from simulator.outcomes.records import FitOutline, Outline
from simulator.units import SYMBOLS

_OF_FITS = {
    "guaranteed_range": "Guaranteed",
    "range": "Range",
    "interchangeable_range": "As they come",
    "share": "Share",
    "yield": "Yield",
}


def size_heading(outline: Outline) -> str:
    return "Component" if outline.edges.keys() == outline.components.keys() else "Feature"


def edges_table(outline: Outline) -> Table:
    rows = [
        [name, str(len(edges) - 1), " | ".join(map(edge_format(edges), edges))]
        for name, edges in outline.edges.items()
    ]
    note = (
        "Bins are numbered from 1, the smallest first. A bin holds its lower edge, and the last "
        "bin its upper edge too."
    )
    edges = outline.edges.values()
    if any(float(edge_format(own)(e).replace("−", "-")) != e for own in edges for e in own):
        note += " These edges are rounded; --json has them in full."
    headers = [size_heading(outline), "Bins", f"Edges ({SYMBOLS[outline.unit]})"]
    return Table("Bins", headers, rows, note, text_columns=3, in_terminal=False)


def fits_table(
    outline: Outline, formats: Sequence[Formats], find: Callable[[str, int], float | None]
) -> Iterator[Table]:
    """A row for each of several fits. `find` gives a metric of a fit."""
    fits = range(len(outline.fits))
    shown = [metric for metric in _OF_FITS if any(find(metric, f) is not None for f in fits)]
    if len(fits) == 1 or not shown:
        return
    columns = [formats[0].column(metric, [find(metric, f) for f in fits]) for metric in shown]
    rows = [
        [
            fit.name,
            describe_limits(fit, formats[f]) if fit.limits else NOT_APPLICABLE,
            *(column[f] for column in columns),
        ]
        for f, fit in enumerate(outline.fits)
    ]
    worst = max(find("share", f) or 0 for f in fits)
    note = (
        f"Ranges are in {formats[0].spread.symbol}. A fit's share is its "
        f"{'guaranteed ' * outline.binned}range over the width of its limits"
    )
    if not all(fit.limits and None not in fit.limits for fit in outline.fits):
        note += ", or, without two limits, over what its tolerances alone allow"
    headers = ["Fit", "Limits", *map(_OF_FITS.__getitem__, shown)]
    marked = frozenset(f for f in fits if find("share", f) == worst)
    yield Table("Fits", headers, rows, note + ".", 2, marked=marked)


def demand_tables(
    outline: Outline, demand: Mapping[int, Sequence[float]], heading: str
) -> Iterator[tuple[list[int], Table]]:
    """For each graded component: its fits, and a table of the parts they take of each grade."""
    for name, fits in graded_components(outline).items():
        positions = [own for f in fits if (own := outline.fits[f].grades)]
        sizes, several = positions[0].sizes, len(fits) > 1
        written, rows = grade_format(sizes), []
        decimals = int(any(count % 1 for f in fits for count in demand[f]))  # of means
        for g, size in enumerate(sizes):
            counts = [demand[f][g] for f in fits]
            if any(counts):
                cells = (number(n, decimals=decimals) for n in [*counts * several, sum(counts)])
                rows.append([written(size), *cells])
        headers = [
            f"Grade ({SYMBOLS[outline.unit]})",
            *(own.name for own in positions * several),
            f"{heading} in all" if several else heading,
        ]
        yield fits, Table(f"Demand for {name}", headers, rows, in_terminal=len(fits) <= 6)


def chart_tables(outline: Outline) -> Iterator[Table]:
    """The charts from bin marks to grade. Positions that have like charts share one."""
    for name, fits in graded_components(outline).items():
        alike: dict[str, tuple[list[list[str]], list[FitOutline]]] = {}
        for fit in (outline.fits[f] for f in fits):
            if rows := _chart_rows(outline, fit):
                alike.setdefault(repr(rows), (rows, []))[1].append(fit)
        yield from (_chart(outline, name, rows, own) for rows, own in alike.values())


def _chart_rows(outline: Outline, fit: FitOutline) -> list[list[str]]:
    """For each bin of the first term: its sizes, and the grade for each bin of the second."""
    grades = fit.grades
    if grades is None or grades.chart is None:
        return []
    written = grade_format(grades.sizes)
    cells = [
        written(cell.grade) + ("" if within_limits(fit, cell.lower, cell.upper) else "*")
        for cell in grades.chart
    ]
    edges = outline.edges[outline.dimensions[fit.terms[0]]]
    edge, width = edge_format(edges), len(cells) // (len(edges) - 1)
    return [
        [f"{edge(low)} to {edge(high)}", *cells[b * width : (b + 1) * width]]
        for b, (low, high) in enumerate(pairwise(edges))
    ]


def _chart(outline: Outline, name: str, rows: list[list[str]], fits: list[FitOutline]) -> Table:
    grades = [fit.grades for fit in fits if fit.grades]
    notes = [f"Each cell is the grade of {name} to fit, in {SYMBOLS[outline.unit]}."]
    down, *across = fits[0].terms
    if len(fits) > 1:
        down, across = "bin", ["bin"] * len(across)
        notes += [
            f"For {own.name}, read {fit.terms[0]} down"
            + "".join(f" and {term} across" for term in fit.terms[1:])
            + "."
            for own, fit in zip(grades, fits, strict=True)
        ]
    if any(cell.endswith("*") for row in rows for cell in row):
        notes.append("* The edges of these bins allow a stack-up outside the limits.")
    if grades[0].select_by == "reading":
        notes.append("This scenario selects by reading, which is finer than a chart by bin marks.")
    columns = [f"{term} {b}" for term in across for b in range(1, len(rows[0]))] or [name]
    return Table(
        f"Selection chart for {listing(own.name for own in grades)}",
        ["Bin mark", "Sizes", *columns],
        [[f"{down} {b}", *row] for b, row in enumerate(rows, 1)],
        " ".join(notes),
        text_columns=2,
        in_terminal=False,
        own_page=True,
    )
