"""Figures of a search: before and after, and how it got there."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from analysis.plain_text import label
from analysis.report.figures.bars import like_bars, near
from analysis.report.figures.canvas import (
    BLUE,
    GREY,
    INK,
    MOST_PANELS,
    MUTED,
    ORANGE,
    RED,
    SKY,
    Chart,
    Multiples,
    first_of,
    legend_below,
    new_figure,
    round_ticks,
)
from analysis.report.figures.gallery import run_charts
from analysis.report.figures.parts import size_axis
from analysis.report.formatting import Formats, metric_label, setting_value, short_keys
from analysis.report.story.changes import Changes, design_titles
from analysis.report.story.naming import leading_formats
from analysis.statistics.challenge import START, Challenge
from analysis.storage.manifest import Searched, Trial

_MOST_DOTS = 200


def search_charts(challenge: Challenge, searched: Searched) -> Iterator[Chart]:
    formats = leading_formats(challenge.comparison)
    yield from _change_chart(challenge, formats)
    yield from _edges_chart(challenge, Changes.of(challenge.designs, searched.start))
    yield from _trials_chart(challenge, searched, formats)
    yield from _progress_chart(challenge, searched, formats)
    whose = "After" if challenge.improved else "The start"
    for chart in run_charts(challenge.designs[challenge.kept]):
        yield replace(chart, title=f"{whose}: {chart.title}")


def _change_chart(challenge: Challenge, formats: Formats) -> Iterator[Chart]:
    key, designs = challenge.metric, challenge.designs
    found = [design.estimate(key) for design in designs]
    if any(own.mean is None for own in found):
        return
    means = [formats.mean(key, own) for own in found]
    title = f"{metric_label(key)}: {means[START]} " + (
        "before" if challenge.improved else "at the start"
    )
    if len(designs) > 1:
        title += f", and {means[1]} " + (
            "after" if challenge.improved else "for the search's winner"
        )
    figure, factor = new_figure(title, 3.0), formats.scale(key).factor
    axes, rng = figure.subplots(), np.random.default_rng(0)
    for row, (design, own, text) in enumerate(zip(designs, found, means, strict=True)):
        values = design.values(key)[:_MOST_DOTS] * factor
        colour = SKY if row == challenge.kept else GREY
        heights = row + rng.uniform(0.02, 0.34, len(values))  # so that equal values can be seen
        axes.scatter(values, heights, 14, colour, linewidth=0, label="One replication")
        mean, ends = (own.mean or 0) * factor, np.multiply(own.ci or (), factor)
        axes.plot(ends, [row - 0.1] * len(ends), color=INK, linewidth=1.6)
        axes.plot(mean, row - 0.1, "D", color=INK, ms=5, label="Mean, with its 95% interval")
        axes.text(mean, row - 0.2, text, ha="center", va="bottom", weight="bold")
    axes.set_yticks(range(len(designs)), design_titles(challenge)[: len(designs)], color=INK)
    axes.set(xlabel=formats.axis(key), ylim=(len(designs) - 0.5, -0.5))
    axes.margins(x=0.1)
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")
    round_ticks(axes.xaxis, 7)
    legend_below(figure, axes)
    caption = "Fresh replications of the whole line, on parts that the search never saw."
    yield Chart("change", title, caption, figure, "Before and after")


def _edges_chart(challenge: Challenge, changes: Changes) -> Iterator[Chart]:
    snapshot = challenge.designs[-1].snapshot
    if not (challenge.improved and changes.edges and snapshot):
        return
    before, after = (sum(len(own[n]) - 1 for own in changes.edges.values()) for n in (0, 1))
    title = f"The {after} bins have new edges"
    if after != before:
        title = f"{after} bins take the place of {before}"
    features = list(changes.edges.items())[:MOST_PANELS]
    grid = Multiples.of(title, len(features), 1.5, stacked=3)
    for axes, (name, (old, new)) in zip(grid.panels, features, strict=True):
        origin, scale = size_axis(axes, name, new, changes.unit, grid.columns)
        if (shown := near(snapshot.readings[name], new[0], new[-1])).cells:
            (bars,) = like_bars([shown], (new[0], new[-1]), 48 if grid.columns == 1 else 24)
            bars.draw(axes, origin, scale.factor, facecolor="#CFE6F5")
        old_places, places = ((np.array(own) - origin) * scale.factor for own in (old, new))
        across: dict[str, Any] = {"transform": axes.get_xaxis_transform()}
        axes.vlines(places[[0, -1]], 0, 1, color=RED, ls="--", lw=1.2, label="Tolerance", **across)
        axes.vlines(places[1:-1], 0, 1, color=BLUE, lw=1.3, label="Edges after", **across)
        tops = np.full(len(old) - 2, 1.04)
        look: dict[str, Any] = {"color": MUTED, "ms": 5, "clip_on": False, "label": "Edges before"}
        axes.plot(old_places[1:-1], tops, "v", **look, **across)
        margin = 0.06 * (places[-1] - places[0])
        axes.set_xlim(places[0] - margin, places[-1] + margin)
    grid.figure.supylabel("Parts (%)", color=MUTED)
    legend_below(grid.figure, *grid.panels)
    caption = "Bars are a large sample of each process." + first_of(len(changes.edges), "features")
    yield Chart("edges", title, caption, grid.figure, "The edges")


def _trials_chart(challenge: Challenge, searched: Searched, formats: Formats) -> Iterator[Chart]:
    trials, key = [own for own in searched.of_keys if own.value is not None], challenge.metric
    if len(trials) < 2:
        return
    names = short_keys(searched.start)
    title = f"{metric_label(key)} against " + (
        label(next(iter(names.values())), 40) if len(names) == 1 else "each free key"
    )
    grid = Multiples.of(title, len(names), 2.0)
    for axes, (free, name) in zip(grid.panels, names.items(), strict=True):
        places = _places(axes, [own.settings[free] for own in trials], grid.columns)
        _dots(axes, places, trials, formats.scale(key).factor)
        chosen = [challenge.designs[-1].settings.get(free) == t.settings[free] for t in trials]
        if any(chosen):
            axes.axvline(places[chosen.index(True)], color=ORANGE, lw=1.2, label="The winner's")
        axes.set_xlabel(label(name, 66 // grid.columns))
    grid.figure.supylabel(formats.axis(key), color=MUTED)
    legend_below(grid.figure, *grid.panels)
    caption = "A dot for each trial of the keys, on the search's own parts."
    caption += " The other keys vary too." * (len(names) > 1)
    yield Chart("trials", title, caption, grid.figure, "The free keys")


def _places(axes: Axes, values: list[Any], columns: int) -> list[float]:
    """Where on the axis these values of a key lie."""
    if all(isinstance(own, int | float) for own in values):
        if min(values) > 0 and max(values) / min(values) >= 20:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:,g}")
        else:
            round_ticks(axes.xaxis, 8 // columns, all(isinstance(own, int) for own in values))
        return values
    texts = [setting_value(own) for own in values]
    names = list(dict.fromkeys(texts))
    slant: dict[str, Any] = {"rotation": 25, "ha": "right"} if len(names) * columns > 4 else {}
    axes.set_xticks(range(len(names)), [label(own, 18) for own in names], **slant)
    axes.set_xlim(-0.5, len(names) - 0.5)
    return [names.index(own) for own in texts]


def _dots(axes: Axes, places: list[float], trials: list[Trial], factor: float) -> None:
    looks: dict[bool, dict[str, Any]] = {
        True: {"color": BLUE, "linewidth": 0, "label": "A trial"},
        False: {"color": MUTED, "marker": "x", "linewidth": 0.8, "label": "Does not qualify"},
    }
    for qualifies, look in looks.items():
        pairs = zip(places, trials, strict=True)
        if own := [(x, (t.value or 0) * factor) for x, t in pairs if t.qualifies == qualifies]:
            xs, ys = np.transpose(own)
            axes.scatter(xs, ys, s=16, zorder=3, **look)
    axes.grid(axis="y")


def _progress_chart(challenge: Challenge, searched: Searched, formats: Formats) -> Iterator[Chart]:
    key, gains = challenge.metric, [own for own in searched.gains if own.value is not None]
    if not gains:
        return
    title = f"The best design came in trial {searched.gains[-1].number:,} of {searched.trials:,}"
    if searched.gains[-1].number == 1:
        title = f"None of the {searched.trials - 1:,} other trials beat the start"
    figure, factor = new_figure(title, 2.9), formats.scale(key).factor
    axes, fresh = figure.subplots(1, 2, width_ratios=(5, 1.4), sharey=True)
    ends = [*(own.number for own in gains), searched.trials]
    for qualifies, look in (
        (False, {"color": MUTED, "linestyle": ":", "label": "Best so far: does not qualify"}),
        (True, {"color": BLUE, "label": "Best so far"}),
    ):
        places = [n for n, own in enumerate(gains) if own.qualifies == qualifies]
        if places:
            values = [(gains[n].value or 0) * factor for n in (*places, places[-1])]
            axes.step(
                [*(ends[n] for n in places), ends[places[-1] + 1]], values, where="post", **look
            )
    if searched.trials > 300:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,g}")
    else:
        round_ticks(axes.xaxis, 6, integer=True)
    axes.set(xlabel="Trials", ylabel=formats.axis(key), title="On the search's parts")
    for place, design in enumerate(challenge.designs):
        if (found := design.estimate(key)).mean is not None:
            interval = np.multiply(found.ci or (), factor)
            fresh.plot([place] * len(interval), interval, color=INK, linewidth=1.4)
            fresh.plot(place, found.mean * factor, "D", color=INK, ms=5)
    count = len(challenge.designs)
    fresh.set_xticks(range(count), ["start", "winner"][:count])
    fresh.set(xlim=(-0.6, count - 0.4), title="On fresh parts")
    for own in (axes, fresh):
        own.grid(axis="y")
    round_ticks(axes.yaxis, 6)
    legend_below(figure, axes)
    caption = (
        "Lines at the right are 95% intervals."
        + " A design qualifies if it is sound, and meets the requirements with room for chance."
        * (not all(own.qualifies for own in gains))
    )
    yield Chart("progress", title, caption, figure, "The search")
