"""Figures of a plan: its groups, and what leaving parts over would buy."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from analysis.plain_text import label
from analysis.report.figures.canvas import (
    BLUE,
    INK,
    MUTED,
    ORANGE,
    SKY,
    Chart,
    Multiples,
    legend_below,
    new_figure,
    round_ticks,
)
from analysis.report.figures.fits import FitView
from analysis.report.formatting import percent, plural
from simulator.outcomes.records import FrontierStep, GroupRecord

_GROUPS = 5_000
_FITS = 4
_STRIPES = 40  # more groups than this, in alternate shades, would only shimmer


def groups_chart(
    fits: Sequence[FitView], groups: Sequence[GroupRecord], caption: str
) -> Iterator[Chart]:
    if not 0 < len(groups) <= _GROUPS:
        return
    lower, upper = (np.array([getattr(g, end) for g in groups]).T for end in ("lower", "upper"))
    shares = (upper.max(axis=1) - lower.min(axis=1)) / [fit.outline.yardstick for fit in fits]
    shown = np.argsort(-shares.round(9), kind="stable")[:_FITS].tolist()
    worst, formats = shown[0], fits[shown[0]].formats
    what = "the stack-up" if len(fits) == 1 else label(fits[worst].outline.name)
    title = (
        f"The plan's {plural(len(groups), 'group')} keep{'s' * (len(groups) == 1)} {what} between "
        f"{formats.place(lower[worst].min())} and {formats.place(upper[worst].max())} "
        f"{formats.position.symbol}"
    )
    grid = Multiples.of(title, len(shown), 1.7, stacked=2)
    counts, stages = np.array([(group.count, group.stage or 0) for group in groups]).T
    stages *= stages.max() > 1  # one stage needs no name
    for axes, f in zip(grid.panels, shown, strict=True):
        order = np.lexsort((lower[f] + upper[f], stages))
        _draw_groups(axes, fits[f], *(own[order] for own in (lower[f], upper[f], counts, stages)))
        if len(fits) > 1:
            grid.head(axes, fits[f].outline.name, fits[f].formats.position.symbol)
    unit = f" ({formats.position.symbol})" if len(fits) == 1 else ""
    grid.name_axes("Assemblies", f"Stack-up{unit}")
    legend_below(grid.figure, *grid.panels)
    caption += (
        "Each block is a group: as wide as its count, and from the lowest to the highest stack-up "
        "that its bins allow."
        + f" These are the {_FITS} fits with the largest shares."
        * (len(fits) > _FITS)
    )
    yield Chart("groups", title, caption, grid.figure, "The groups")


def frontier_chart(
    fits: Sequence[FitView], frontier: Sequence[FrontierStep], assemblies: int, share: float | None
) -> Iterator[Chart]:
    """`assemblies` and `share` are those of the plan in hand."""
    if len(frontier) < 2 or not assemblies:
        return
    (first, second), formats, yardstick = frontier[:2], fits[0].formats, fits[0].outline.yardstick
    what, symbol, factor = "worst share", "%", 100.0
    before, after = percent(first.worst_share), percent(second.worst_share)
    if len(fits) == 1:
        what, symbol = "guaranteed range", formats.spread.symbol
        factor = yardstick * formats.spread.factor
        before, after = (formats.width(own.worst_share * yardstick) for own in (first, second))
    fewer = plural(first.assemblies - second.assemblies, "assembly")
    title = f'With {fewer} fewer, "exact" takes the {what} from {before} to {after}'
    figure = new_figure(title, 3.1)
    axes = figure.subplots()
    xs, ys = np.array([(own.assemblies, own.worst_share * factor) for own in frontier]).T
    axes.plot(xs, ys, "o-", color=BLUE, ds="steps-post", ms=4.5, label='Plans by "exact"')
    if share is not None:
        look = {"mfc": "none", "mec": ORANGE, "mew": 2, "ms": 10}
        axes.plot(assemblies, share * factor, "D", label="This plan", **look)  # type: ignore[arg-type]
    axes.set(xlabel="Assemblies built", ylabel=f"{what.capitalize()} ({symbol})")
    axes.invert_xaxis()
    axes.margins(0.05, 0.1)
    axes.grid()
    round_ticks(axes.xaxis, 7, integer=True)
    round_ticks(axes.yaxis, 5)
    legend_below(figure, axes)
    caption = "Each dot is a step at which leaving more parts over buys a narrower range."
    yield Chart("frontier", title, caption, figure, "What a little surplus buys")


def _draw_groups(
    axes: Axes,
    fit: FitView,
    lower: np.ndarray,
    upper: np.ndarray,
    counts: np.ndarray,
    stages: np.ndarray,
) -> None:
    factor, right = fit.formats.position.factor, np.cumsum(counts)
    xs = np.column_stack([right - counts, right, right, right - counts])
    ys = np.column_stack([lower, lower, upper, upper]) * factor
    boxes = np.dstack([xs, ys])
    # Neighbours differ in shade; a thin edge keeps a group of one assembly in sight.
    turns = stages - 1 if stages[0] else np.arange(len(counts)) * (len(counts) <= _STRIPES)
    colours = [BLUE if turn % 2 else SKY for turn in turns]
    axes.add_collection(PolyCollection(list(boxes), color=colours, linewidth=0.3))
    for level in (lower.min(), upper.max()):
        axes.axhline(level * factor, color=INK, ls=":", lw=1, label="Guaranteed range")
    fit.draw_limits(axes.axhline, lower.min(), upper.max())
    axes.margins(0.01, 0.14)
    axes.autoscale()
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    for stage in np.unique(stages[stages > 0]):
        own = xs[stages == stage]
        if np.ptp(own) > 0.16 * right[-1]:
            middle, spanning = (own.min() + own.max()) / 2, axes.get_xaxis_transform()
            axes.text(
                middle,
                0.02,
                f"stage {stage}",
                transform=spanning,
                ha="center",
                size=8.5,
                color=MUTED,
            )
