"""Figures of trade-offs: variation against stock or cost, and rejects against stock."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from analysis.plain_text import label
from analysis.report.figures.canvas import (
    GROUND,
    MUTED,
    ORANGE,
    Chart,
    legend_below,
    new_figure,
    round_ticks,
)
from analysis.report.figures.designs import Points, brief_settings, mark_designs
from analysis.report.formatting import Formats, number, percent, plural
from analysis.statistics.comparison import Comparison

_NAMED = 16  # with more designs, only those on the front are named
_LONGEST = 52  # characters of a name in the plot; one cut short would say less than its number
_WIDE = 20  # a ratio of values that calls for a log scale
_CHARACTER, _GAP, _LINE = 0.0118, 0.028, 0.055  # as shares of the plot's width or height
_ASPECT = 2  # of the plot, roughly
_CAPTION = "Means; lower left is better. Designs are named or numbered where there is room."


def pareto_chart(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    front, price, variation = comparison.front, comparison.price, comparison.variation
    points = _points(
        comparison.means(price), comparison.means(variation), formats.scale(variation).factor
    )
    if not front or len(points) < 2:
        return
    burden = "cost" if price == "cost_per_good" else "stock"
    sound = sum(comparison.eligible[d] for d in points)
    kind = "design" if sound == len(points) else "sound design"
    title = f"{len(front)} of {sound} {kind}s are unbeaten on variation and {burden}"
    if len(front) == 1:
        name = f"design {front[0]} ({_name(comparison, front[0], 50)})"
        title = f"No {kind} beats {name} on either variation or {burden}"
    elif len(front) == sound:
        title = f"No {kind} beats another on both variation and {burden}"
    figure = new_figure(title, 3.8)
    axes = figure.subplots()
    axes.set(xlabel=formats.axis(price), ylabel=formats.axis(variation))
    _draw(axes, comparison, points, front)
    legend_below(figure, axes)
    yield Chart("pareto", title, _CAPTION, figure, f"Variation against {burden}")


def rejects_chart(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    """Only where the designs differ in both."""
    front, points = (
        comparison.rejects_front,
        _points(comparison.means("wip"), comparison.rejects, 100),
    )
    if not front:
        return
    stock, rejects = np.transpose(list(points.values()))
    if np.ptp(stock) <= 0.1 * stock.max() or not np.ptp(rejects):
        return
    fewest, (held, share) = front[-1], points[front[-1]]
    among = "" if all(comparison.eligible[d] for d in points) else " of a sound design"
    title = (
        f"The fewest rejects{among}, {percent(share / 100)}, come with {plural(held, 'part')} in "
        f"the line: design {fewest} ({_name(comparison, fewest, 60)})"
    )
    figure = new_figure(title, 3.8)
    axes = figure.subplots()
    axes.set(xlabel=formats.axis("wip"), ylabel="Assemblies outside the limits (%)")
    _draw(axes, comparison, points, front)
    legend_below(figure, axes)
    yield Chart("rejects", title, _CAPTION, figure, "Rejects against stock")


def _points(xs: Sequence[float | None], ys: Sequence[float | None], factor: float) -> Points:
    pairs = enumerate(zip(xs, ys, strict=True))
    return {d: (x, y * factor) for d, (x, y) in pairs if x is not None and y is not None}


def _name(comparison: Comparison, design: int, most: int) -> str:
    return label(brief_settings(comparison.designs[design].settings), most)


def _draw(axes: Axes, comparison: Comparison, points: Points, front: list[int]) -> None:
    if len(front) > 1:
        xs, ys = np.transpose([points[d] for d in front])
        axes.step(xs, ys, where="post", color=ORANGE, label="Unbeaten")
    mark_designs(axes, comparison, points)
    xs, ys = np.transpose(list(points.values()))
    for axis, set_scale, values in (
        (axes.xaxis, axes.set_xscale, xs),
        (axes.yaxis, axes.set_yscale, ys),
    ):
        least = values[values > 0].min(initial=np.inf)
        if values.max() <= _WIDE * least:
            round_ticks(axis, 6)
            continue
        if values.min() > 0:
            set_scale("log")
        else:  # zero has a place below the least power of ten
            set_scale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.5)
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
        axis.set_minor_locator(NullLocator())
    axes.margins(0.1)
    axes.autoscale()
    axes.grid()
    wanted = dict.fromkeys([*front, *(points if len(points) <= _NAMED else ())])
    _name_points(axes, comparison, points, list(wanted))


def _name_points(axes: Axes, comparison: Comparison, points: Points, wanted: list[int]) -> None:
    """Each gets its settings, or failing that its number, beside it where nothing else is."""
    axes.get_xlim()  # settles the limits, on which the places depend
    to_plot = axes.transScale + axes.transLimits
    dots = to_plot.transform(list(points.values()))
    places = dict(zip(points, dots, strict=True))
    taken = [(x - 0.008, x + 0.008, y - 0.012, y + 0.012) for x, y in places.values()]
    for d in wanted:
        x, y = places[d]
        name = _name(comparison, d, 200)
        texts = [f"{d}: {name}"] * (len(name) <= _LONGEST) + [str(d)]
        for text, dx, dy in ((t, a, b) for t in texts for b in (0, 1, -1) for a in (1, -1)):
            near, level = x + dx * _GAP, y + dy * _LINE
            left, right = sorted((near, near + dx * _CHARACTER * len(text)))
            low, high = level - _LINE / 2, level + _LINE / 2
            free = all(right < a or left > b or high < c or low > e for a, b, c, e in taken)
            away = np.hypot(*((dots - (near, level)) * (_ASPECT, 1)).T)
            own = away.min() > 0.9 * np.hypot(_GAP * _ASPECT, dy * _LINE)  # no other dot is nearer
            if free and own and left >= 0 and right <= 1:
                taken.append((left, right, low, high))
                look: dict[str, Any] = {"transform": axes.transAxes, "color": MUTED, "zorder": 2.5}
                axes.add_artist(Line2D([x, near], [y, level], linewidth=0.6, **look))
                side = "left" if dx > 0 else "right"
                axes.text(near, level, text, ha=side, va="center", size=8.5, bbox=GROUND, **look)
                break
