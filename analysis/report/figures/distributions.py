"""Figures of sizes: each component in its bins, and the stack-up."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from analysis.report.figures.canvas import (
    BLUE,
    GREY,
    INK,
    RED,
    SKY,
    Chart,
    draw_limits,
    label,
    legend_below,
    new_figure,
    panels,
)
from analysis.report.formatting import Formats, Scale, exact, percent
from analysis.report.story.phrases import change
from simulator.arrays import Floats
from simulator.outcomes.records import Histogram, Outline
from simulator.units import SYMBOLS

_BARS = 48
_NUMBERED_BINS = 12


def stackup_chart(
    outline: Outline,
    formats: Formats,
    histograms: tuple[Histogram, Histogram],
    ranges: tuple[float, float],
    caption: str,
) -> Chart:
    """`histograms` and `ranges` are of selective assembly, then of interchangeable."""
    selective, unsorted = ranges
    title = (
        f"The stack-up spans {formats.width(selective)}, against {formats.width(unsorted)} for "
        f"parts as they come: {change(selective, unsorted)}"
    )
    figure = new_figure(title, 4.0)
    above, below = panels(figure, 2, sharex=True)
    names = "Interchangeable assembly", f"Selective assembly ({label(outline.method)})"
    for axes, histogram, name, colour in zip(
        (above, below), histograms[::-1], names, (GREY, BLUE), strict=True
    ):
        _draw(axes, histogram, 0.0, formats.position.factor, colour)
        draw_limits(axes.axvline, outline, formats)
        axes.set(title=name, ylabel="Assemblies (%)")
    below.set_xlabel(f"Stack-up ({formats.position.symbol})")
    below.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    legend_below(figure, below)
    return Chart("stackup", title, caption, figure)


def components_chart(
    outline: Outline, readings: dict[str, Histogram], counts: dict[str, list[int]], caption: str
) -> Chart:
    """A component is drawn from its readings if it has any, or else from its bin counts."""
    outside = {name: _share_outside(own, outline.edges[name]) for name, own in readings.items()}
    title = "How the parts fall in their bins"
    if outside:
        worst = max(outside, key=outside.__getitem__)
        title = "Every reading is within tolerance"
        if outside[worst]:
            share = percent(outside[worst])
            title = f"{label(worst)} has the most parts outside tolerance: about {share}"
    columns = 1 if len(outline.edges) <= 4 else 2
    figure = new_figure(title, 1.75 * -(-len(outline.edges) // columns) + 0.4)
    for axes, (name, edges) in zip(
        panels(figure, len(outline.edges), columns), outline.edges.items(), strict=True
    ):
        origin, scale = _axis_for(edges, outline.unit)
        places = (np.array(edges) - origin) * scale.factor
        if name in readings:
            _draw(axes, readings[name], origin, scale.factor, SKY, (edges[0], edges[-1]))
        else:
            axes.stairs(
                np.divide(counts[name], max(sum(counts[name]), 1) / 100),
                places,
                fill=True,
                color=SKY,
            )
        _draw_bins(axes, places, _NUMBERED_BINS // columns)
        reference = f" from {exact(origin)} {SYMBOLS[outline.unit]}" if origin else ""
        axes.set(
            xlabel=f"{label(name, 40 // columns)} ({scale.symbol}{reference})", ylabel="Parts (%)"
        )
        axes.xaxis.set_major_locator(MaxNLocator(8 // columns, steps=[1, 2, 5, 10]))
    legend_below(figure, axes)
    return Chart("components", title, caption, figure)


def _axis_for(edges: list[float], unit: str) -> tuple[float, Scale]:
    """Sizes far from zero are shown from the roundest size within their tolerance."""
    width = edges[-1] - edges[0]
    scale = Scale.suiting(unit, width * 10)
    if scale.factor == 1 or abs(edges[0]) < 5 * width:
        return 0.0, scale
    middle = (edges[0] + edges[-1]) / 2
    return next(
        r for digits in range(12) if abs((r := round(middle, digits)) - middle) <= width
    ), scale


def _draw_bins(axes: Axes, places: Floats, most_numbers: int) -> None:
    spanning = axes.get_xaxis_transform()
    axes.vlines(places[1:-1], 0, 1, transform=spanning, color=INK, linewidth=0.5, label="Bin edges")
    axes.vlines(
        places[[0, -1]], 0, 1, transform=spanning, color=RED, linestyle="--", label="Tolerance"
    )
    width = places[-1] - places[0]
    axes.set_xlim(places[0] - 0.12 * width, places[-1] + 0.12 * width)
    last = -np.inf
    for number, centre in enumerate((places[:-1] + places[1:]) / 2, 1):
        if centre - last >= 0.55 * width / most_numbers:  # else it would touch the last number
            axes.text(centre, 1.02, str(number), transform=spanning, ha="center", fontsize=8)
            last = centre


def _share_outside(histogram: Histogram, edges: list[float]) -> float:
    centres = histogram.origin + (np.array(histogram.cells) + 0.5) * histogram.width
    counts = np.array(histogram.counts)
    return float(counts[(centres < edges[0]) | (centres > edges[-1])].sum() / max(counts.sum(), 1))


def _draw(
    axes: Axes,
    histogram: Histogram,
    origin: float,
    factor: float,
    colour: str,
    focus: tuple[float, float] | None = None,
) -> None:
    """Join the fine cells into bars. With `focus`, cells far outside it are not drawn."""
    cells, counts = np.array(histogram.cells, np.int64), np.array(histogram.counts)
    total = counts.sum()
    start, step = (histogram.origin - origin) * factor, histogram.width * factor
    span = float(np.ptp(cells)) + 1 if len(cells) else 0
    if focus is not None:
        span = round((focus[1] - focus[0]) / histogram.width)
        near = (cells > -span) & (cells < 2 * span)
        cells, counts = cells[near], counts[near]
    if not len(cells):
        return
    gap = float(np.median(np.diff(cells))) if len(cells) > 1 else 1
    if gap >= 2 and total >= 5 * len(cells):
        # A coarse gauge gives a few distinct values, and bars would catch uneven numbers of them.
        axes.bar(start + (cells + 0.5) * step, 100 * counts / total, 0.7 * gap * step, color=colour)
        return
    joined = max(round(span / min(_BARS, 6 + 1.5 * np.sqrt(total))), 1)
    bars = cells // joined
    heights = 100 * np.bincount(bars - bars[0], counts) / total
    places = start + (bars[0] + np.arange(len(heights) + 1)) * joined * step
    axes.stairs(heights, places, fill=True, color=colour)
