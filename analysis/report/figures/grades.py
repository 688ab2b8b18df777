"""Figures of graded parts: the demand for each grade, and the chart from bins to grade."""

from collections.abc import Iterator, Sequence

import numpy as np

from analysis.plain_text import label
from analysis.report.figures.canvas import BLUE, INK, SKY, Chart, Multiples, first_of, round_ticks
from analysis.report.figures.grids import draw_grid
from analysis.report.formatting import grade_format, percent
from analysis.statistics.intervals import Estimate
from analysis.statistics.plan_totals import within_limits
from simulator.outcomes.records import FitOutline, GradeOutline, Outline
from simulator.units import SYMBOLS

_CHARTS = 6


def demand_chart(
    unit: str, demands: Sequence[tuple[GradeOutline, Sequence[Estimate]]], caption: str
) -> Iterator[Chart]:
    """`demands` has each graded position, with the parts that it takes of each grade."""
    means = [np.array([found.mean or 0 for found in demand]) for _, demand in demands]
    if not any(own.any() for own in means):
        return
    symbol, top = (
        SYMBOLS[unit],
        max(range(len(means)), key=lambda g: means[g].max() / means[g].sum()),
    )
    grades, own = demands[top][0], means[top]
    title = (
        f"The {grade_format(grades.sizes)(grades.sizes[own.argmax()])} {symbol} grade of "
        f"{label(grades.name)} is in most demand: {percent(own.max() / own.sum())} of assemblies"
    )
    grid = Multiples.of(title, len(demands), 1.6)
    for axes, (grades, demand), own in zip(grid.panels, demands, means, strict=True):
        sizes, written = grades.sizes, grade_format(grades.sizes)
        width = 0.8 * (np.diff(sizes).min() if len(sizes) > 1 else abs(sizes[0]) / 100 or 1)
        used = own > 0
        colours = [BLUE if mean == own.max() else SKY for mean in own[used]]
        axes.bar(np.array(sizes)[used], own[used], width, color=colours)
        if all(found.ci for found in demand):
            axes.vlines(sizes, *np.transpose([found.ci for found in demand]), color=INK, lw=1.2)
        room = max(56 // grid.columns // (max(len(written(size)) for size in sizes) + 2), 1)
        ticks = sizes[:: -(-len(sizes) // room)]
        axes.set_xticks(ticks, map(written, ticks))
        axes.set(xlim=(sizes[0] - width, sizes[-1] + width), ylim=0)
        round_ticks(axes.yaxis, 5 if len(demands) == 1 else 3, integer=own.max() > 3)
        if len(demands) > 1:
            grid.head(axes, grades.name)
    grid.name_axes(f"Grade ({symbol})", "Parts")
    yield Chart("grades", title, caption, grid.figure, "Demand for grades")


def selection_chart(outline: Outline) -> Iterator[Chart]:
    """Positions whose charts are alike share a panel."""
    alike: dict[str, list[FitOutline]] = {}
    for fit in outline.fits:
        if fit.grades and len(fit.grades.chart or ()) > 1 and fit.grades.select_by == "bin":
            alike.setdefault(repr((fit.grades.chart, fit.limits)), []).append(fit)
    if not alike:
        return
    charts = [_cells(fits[0]) for fits in alike.values()]
    cells, risky = sum(own.size for own, _ in charts), sum(int(own.sum()) for _, own in charts)
    title = f"The bins alone decide the grade, in {cells:,} combinations"
    if risky:
        some = f"{risky:,} of the {cells:,} combinations of bins"
        title = f"{some} can give a stack-up outside the limits"
    elif all(fits[0].limits for fits in alike.values()):
        title = (
            f"Each of the {cells:,} combinations of bins has a grade that keeps it within limits"
        )
    height = 0.8 + 0.25 * min(max(len(sizes) for sizes, _ in charts), 12)
    grid = Multiples.of(title, min(len(charts), _CHARTS), height, stacked=_CHARTS)
    for axes, fits, (sizes, outside) in zip(grid.panels, alike.values(), charts, strict=False):
        names = [fit.grades.name for fit in fits if fit.grades]
        written = np.vectorize(grade_format(sizes.ravel().tolist()), otypes=[object])(sizes)
        draw_grid(axes, sizes, (written + np.where(outside, "*", "")).tolist(), fits[0].terms, 1)
        grid.head(axes, ", ".join(names), f"grade in {SYMBOLS[outline.unit]}")
    caption = (
        "Each cell is the grade to fit; darker is larger."
        + " * The edges of these bins allow a stack-up outside the limits." * bool(risky)
        + " Positions that are named together have one chart, each by its own sizes."
        * any(own[1:] for own in alike.values())
        + first_of(len(charts), "charts", _CHARTS)
    )
    yield Chart("grade-chart", title, caption, grid.figure, "Which grade to fit")


def _cells(fit: FitOutline) -> tuple[np.ndarray, np.ndarray]:
    """By the bins of its terms: the grade, and whether the bins' edges pass the limits."""
    assert fit.grades and fit.grades.chart
    chart = fit.grades.chart
    rows = chart[-1].bins[0]
    outside = [not within_limits(fit, cell.lower, cell.upper) for cell in chart]
    return np.reshape([cell.grade for cell in chart], (rows, -1)), np.reshape(outside, (rows, -1))
