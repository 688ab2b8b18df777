"""Figures of a comparison: differences, trends and the Pareto front."""

from collections.abc import Iterator
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from analysis.report.figures.canvas import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    Chart,
    label,
    legend_below,
    new_figure,
)
from analysis.report.formatting import Formats, lower_label, number, setting_value, short_keys
from analysis.statistics.comparison import Comparison
from simulator.outcomes.metrics import METRICS

_ROWS = 60
_TRENDS = 3
_LOOKS = tuple(zip((BLUE, ORANGE, GREEN, RED, SKY, PINK, INK, GREY), "os^Dv<>P", strict=True))


def differences_chart(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    metric = comparison.metric
    found = {d: comparison.difference(d, metric) for d in comparison.ranking}
    known = [d for d in comparison.ranking if found[d].mean is not None]
    if len(known) < 2:
        return
    sign = -1 if METRICS[metric].better == "higher" else 1
    clear = [sign * (found[d].mean or 0) for d in known if found[d].excludes_zero]
    title = (
        f"Against design 0 on {lower_label(metric)}: {sum(x < 0 for x in clear)} clearly better, "
        f"{sum(x > 0 for x in clear)} clearly worse, "
        f"{len(known) - 1 - len(clear)} too close to call"
    )
    shown, factor = known[:_ROWS], formats.scale(metric, True).factor
    figure = new_figure(title, 0.22 * len(shown) + 1.5)
    axes = figure.subplots()
    axes.axvline(0, color=INK, linewidth=0.8)
    for row, d in enumerate(shown):
        if ci := found[d].ci:
            axes.plot(np.multiply(ci, factor), [row, row], color=INK, linewidth=1.2)
    _scatter(
        axes, comparison, {d: ((found[d].mean or 0) * factor, row) for row, d in enumerate(shown)}
    )
    names = [f"{d}: {_values(comparison.designs[d].settings)}" for d in shown]
    axes.set_yticks(range(len(shown)), [label(name, 44) for name in names], fontsize=9)
    symbol = formats.scale(metric, True).symbol
    axes.set(
        xlabel="Difference from design 0" + f" ({symbol})" * bool(symbol),
        ylim=(len(shown) - 0.4, -0.6),
    )
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.grid()
    legend_below(figure, axes)
    keys = ", ".join(short_keys(comparison.designs[0].settings).values())
    caption = f"Rows: {keys}. Lines are 95% intervals that hold together; some are very short."
    if len(known) > _ROWS:
        caption += f" These are the leading {_ROWS} of {len(known):,} designs."
    yield Chart("differences", title, caption, figure)


def trend_charts(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    """The leading metric against each varied key that is a number."""
    designs = comparison.designs
    numeric = [
        key
        for key in designs[0].settings
        if all(type(d.settings[key]) in (int, float) for d in designs)
        and len({d.settings[key] for d in designs}) > 1
    ]
    for index, key in enumerate(numeric[:_TRENDS]):
        yield from _trend(comparison, formats, key, "trend" + f"-{index + 1}" * bool(index))


def _trend(comparison: Comparison, formats: Formats, key: str, name: str) -> Iterator[Chart]:
    designs, metric = comparison.designs, comparison.metric
    found = [design.estimate(metric) for design in designs]
    series: dict[str, list[int]] = {}
    for d in comparison.ranking:
        if found[d].mean is not None:
            others = {k: value for k, value in designs[d].settings.items() if k != key}
            series.setdefault(_values(others), []).append(d)
    if not series:
        return
    for members in series.values():
        members.sort(key=lambda d: designs[d].settings[key])
    short, (leading, members) = (
        label(short_keys(designs[0].settings)[key]),
        next(iter(series.items())),
    )
    first, last = members[0], members[-1]
    title = (
        f"{METRICS[metric].label} goes from {formats.mean(metric, found[first])} to "
        f"{formats.mean(metric, found[last])} as {short} goes "
        f"from {designs[first].settings[key]} to "
        f"{designs[last].settings[key]}" + f" ({label(leading, 40)})" * bool(leading)
    )
    figure = new_figure(title, 3.5 + 0.11 * min(len(series), len(_LOOKS)))
    axes, factor = figure.subplots(), formats.scale(metric).factor
    lines = []
    for members, (colour, marker) in zip(series.values(), _LOOKS, strict=False):
        xs = [designs[d].settings[key] for d in members]
        ends = np.array([found[d].ci or (found[d].mean,) * 2 for d in members], float) * factor
        axes.vlines(xs, *ends.T, color=colour, linewidth=1.2)
        means = [(found[d].mean or 0) * factor for d in members]
        lines += axes.plot(xs, means, color=colour, marker=marker, markersize=5, linewidth=1.2)
    _ticks_at(axes, sorted({design.settings[key] for design in designs}))
    axes.set(xlabel=short, ylabel=formats.axis(metric))
    axes.grid()
    if leading:
        names = [label(own, 40) for own in series][: len(lines)]
        figure.legend(lines, names, loc="outside lower center", ncols=2, fontsize=9)
    caption = "Upright lines are 95% intervals; some are shorter than their dot."
    if len(series) > len(_LOOKS):
        caption += f" These are the leading {len(_LOOKS)} of {len(series):,} series."
    yield Chart(name, title, caption, figure)


def pareto_chart(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    front, price, variation = comparison.front, comparison.price, comparison.variation
    if not front:
        return
    factor = formats.scale(variation).factor
    pairs = zip(comparison.means(price), comparison.means(variation), strict=True)
    points = {
        d: (x, y * factor) for d, (x, y) in enumerate(pairs) if x is not None and y is not None
    }
    burden = "cost" if price == "cost_per_good" else "stock"
    title = f"{len(front)} of {len(points)} designs are unbeaten on variation and {burden}"
    if len(front) == len(points):
        title = f"No design beats another on both variation and {burden}"
    elif len(front) == 1:
        title = f"No design beats design {front[0]} on either variation or {burden}"
    figure = new_figure(title, 4.0)
    axes = figure.subplots()
    axes.step(
        *np.transpose([points[d] for d in front]), where="post", color=ORANGE, label="Pareto front"
    )
    _scatter(axes, comparison, points)
    axes.margins(0.08)
    _number_points(axes, points, [*front, *(points if len(points) <= 12 else ())])
    axes.set(xlabel=formats.axis(price), ylabel=formats.axis(variation))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.grid()
    legend_below(figure, axes)
    caption = "Means; lower left is better. Numbers name the designs, where there is room."
    yield Chart("pareto", title, caption, figure)


def _values(settings: dict[str, Any]) -> str:
    return ", ".join(map(setting_value, settings.values()))


def _scatter(axes: Axes, comparison: Comparison, points: dict[int, tuple[float, float]]) -> None:
    best = [d for d in points if d in comparison.best]
    missed = [d for d in points if comparison.verdicts[d] == "missed"]
    others = sorted(set(points) - {*best, *missed})
    for designs, name, look in (
        (missed, "Misses a requirement", {"marker": "x", "color": "#777777"}),
        (
            others,
            "Other designs" if best or missed else None,
            {"facecolor": "white", "edgecolor": INK},
        ),
        (best, "Best", {"marker": "D", "color": BLUE}),
    ):
        if designs:
            xs, ys = np.transpose([points[d] for d in designs])
            axes.scatter(xs, ys, s=26, label=name, zorder=3, **cast(Any, look))


def _number_points(axes: Axes, points: dict[int, tuple[float, float]], wanted: list[int]) -> None:
    """Number each wanted point, unless its number would touch one that is already there."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    placed: list[tuple[float, float]] = []
    for d in wanted:
        x, y = (points[d][0] - left) / (right - left), (points[d][1] - bottom) / (top - bottom)
        if all(abs(x - u) > 0.055 or abs(y - v) > 0.055 for u, v in placed):
            placed.append((x, y))
            axes.annotate(
                str(d), points[d], (-5, -11), textcoords="offset points", ha="right", fontsize=9
            )


def _ticks_at(axes: Axes, values: list[float]) -> None:
    """Ticks at the values tried, on a log scale if they span a wide ratio."""
    wide = values[0] > 0 and values[-1] / values[0] > 12
    places = np.log(values) if wide else np.array(values)
    if wide:
        axes.set_xscale("log")
        axes.minorticks_off()
    ticks, last = [], -np.inf
    room = np.ptp(places) * max(len(number(value)) + 1 for value in values) / 60
    for value, place in zip(values, places, strict=True):
        if place - last >= room:
            ticks.append(value)
            last = place
    axes.set_xticks(ticks, [number(value) for value in ticks])
