"""Figures of a plan: its groups, and the demand for grades."""

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from analysis.report.figures.canvas import (
    BLUE,
    INK,
    SKY,
    Chart,
    draw_limits,
    label,
    legend_below,
    new_figure,
)
from analysis.report.formatting import Formats, exact, percent, plural
from analysis.statistics.intervals import Estimate
from simulator.outcomes.records import GradeOutline, GroupRecord, Outline
from simulator.units import SYMBOLS

MOST_GROUPS = 5_000


def groups_chart(
    outline: Outline, formats: Formats, groups: list[GroupRecord], caption: str
) -> Chart:
    groups = sorted(groups, key=lambda group: (group.stage or 0, group.lower + group.upper))
    lowest, highest = min(g.lower for g in groups), max(g.upper for g in groups)
    symbol, factor = formats.position.symbol, formats.position.factor
    title = (
        f"The plan's {plural(len(groups), 'group')} keep the stack-up between "
        f"{formats.place(lowest)} and {formats.place(highest)} {symbol}"
    )
    figure = new_figure(title, 3.4)
    axes = figure.subplots()
    stages = np.array([group.stage or 0 for group in groups])
    places = np.arange(1, len(groups) + 1) + 1.5 * (stages - stages[0])
    boxes = [
        [
            (x + dx, y * factor)
            for dx, y in ((-0.4, g.lower), (0.4, g.lower), (0.4, g.upper), (-0.4, g.upper))
        ]
        for x, g in zip(places, groups, strict=True)
    ]
    axes.add_collection(
        PolyCollection(boxes, facecolors=[SKY if s and s % 2 == 0 else BLUE for s in stages])
    )
    for index, level in enumerate((lowest, highest)):
        axes.axhline(
            level * factor,
            color=INK,
            linestyle=":",
            linewidth=1,
            label=None if index else "Guaranteed range",
        )
    draw_limits(axes.axhline, outline, formats)
    axes.autoscale()
    axes.set(
        xlabel="Groups, from the lowest stack-up to the highest",
        ylabel=f"Limits of the group ({symbol})",
    )
    axes.set_xticks([])
    if stages[0]:
        numbers = np.unique(stages)
        numbers = numbers[:: -(-len(numbers) // 20)]
        axes.set_xticks(
            [places[stages == stage].mean() for stage in numbers], list(map(str, numbers))
        )
        axes.set_xlabel("Stage")
    legend_below(figure, axes)
    return Chart("groups", title, caption, figure)


def demand_chart(
    outline: Outline, grades: GradeOutline, demand: list[Estimate], caption: str
) -> Chart:
    means = np.array([found.mean or 0 for found in demand])
    symbol, top = SYMBOLS[outline.unit], int(means.argmax())
    title = (
        f"The {exact(grades.sizes[top])} {symbol} grade of {label(grades.name)} is in most demand: "
        f"{percent(means[top] / means.sum())} of assemblies"
    )
    figure = new_figure(title, 3.0)
    axes = figure.subplots()
    width = 0.8 * (
        np.diff(grades.sizes).min() if len(means) > 1 else abs(grades.sizes[0]) / 100 or 1
    )
    axes.bar(grades.sizes, means, width, color=SKY)
    if all(found.ci for found in demand):
        axes.vlines(
            grades.sizes, *np.transpose([found.ci for found in demand]), color=INK, linewidth=1.2
        )
    axes.set_xticks(grades.sizes[:: -(-len(means) // 8)])
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=means.max() > 3))
    axes.set(xlabel=f"Grade ({symbol})", ylabel="Assemblies")
    return Chart("grades", title, caption, figure)
