"""Figures of a comparison's leading metric: design by design, and against each varied number."""

import textwrap
from collections.abc import Iterator

import numpy as np

from analysis.plain_text import label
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
    legend_below,
    new_figure,
    round_ticks,
    ticks_at,
    write_values,
)
from analysis.report.figures.designs import brief_settings, mark_designs
from analysis.report.formatting import Formats, listing, lower_label, metric_label, short_keys
from analysis.statistics.comparison import Comparison
from simulator.outcomes.metrics import metric_of

_ROWS = 24
_TRENDS = 3
_LOOKS = tuple(zip((BLUE, ORANGE, GREEN, RED, SKY, PINK, INK, GREY), "os^Dv<>P", strict=True))


def differences_chart(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    metric, designs = comparison.metric, comparison.designs
    found = {d: comparison.difference(d, metric) for d in comparison.ranking}
    known = [d for d in comparison.ranking if found[d].mean is not None]
    if len(known) < 2:
        return
    sign = metric_of(metric).sign
    rivals = [d for d in known if d and comparison.eligible[d]]
    clear = [sign * (found[d].mean or 0) for d in rivals if found[d].excludes_zero]
    tally = {
        "clearly better": sum(x < 0 for x in clear),
        "clearly worse": sum(x > 0 for x in clear),
        "too close to call": len(rivals) - len(clear),
        "not sound": len(known) - 1 - len(rivals),
    }
    title = (
        f"Against design 0 ({label(brief_settings(designs[0].settings), 50)}) on "
        f"{lower_label(metric)}: {listing(f'{n:,} {how}' for how, n in tally.items() if n)}"
    )
    shown = known[:_ROWS] if 0 in known[:_ROWS] else [*known[: _ROWS - 1], 0]
    names = [_two_lines(f"{d}: {brief_settings(designs[d].settings)}") for d in shown]
    pitch = 0.36 if any("\n" in name for name in names) else 0.25
    figure = new_figure(title, max(pitch * len(shown), 1.1) + 1.3)
    means, differences = figure.subplots(1, 2)

    rows, estimates = range(len(shown)), [designs[d].estimate(metric) for d in shown]
    sizes = [(own.mean or 0) * formats.scale(metric).factor for own in estimates]
    advised = comparison.best if comparison.best_metric else comparison.contenders[:1]
    colours = [BLUE if d in advised else SKY if d in comparison.contenders else GREY for d in shown]
    means.barh(rows, sizes, 0.62, color=colours)
    write_values(means, sizes, formats.column(metric, [own.mean for own in estimates]), room=0.4)
    means.set_yticks(rows, names, size=9, color=INK)
    means.set_xlabel(textwrap.fill(formats.axis(metric), 30))
    round_ticks(means.xaxis, 4)

    scale = formats.scale(metric, True)
    differences.axvline(0, color=INK, linewidth=0.8)
    ends = np.array([found[d].ci or (found[d].mean,) * 2 for d in shown]) * scale.factor
    differences.hlines(rows, *ends.T, color=INK, linewidth=1.2)
    points = {d: ((found[d].mean or 0) * scale.factor, float(row)) for row, d in enumerate(shown)}
    mark_designs(differences, comparison, points)
    differences.set_xlabel("Difference from design 0" + f"\n({scale.symbol})" * bool(scale.symbol))
    differences.set(yticks=[], ylim=means.get_ylim())
    differences.spines["left"].set_visible(False)
    differences.margins(x=0.1)
    differences.grid()
    round_ticks(differences.xaxis, 4)
    legend_below(figure, differences)
    caption = "Lines are 95% intervals that hold together; some are shorter than their dot."
    if len(known) > _ROWS:
        caption += f" These are design 0 and the leaders among {len(known):,} designs."
    yield Chart("differences", title, caption, figure, "The designs")


def _two_lines(name: str, width: int = 36) -> str:
    """At most. A line ends after a whole setting, if one fits."""
    name = label(name, 200)
    if len(name) <= width:
        return name
    cut = name.rfind(", ", 0, width + 1) + 1 or width
    return f"{name[:cut]}\n{label(name[cut:], width)}"


def trend_charts(comparison: Comparison, formats: Formats) -> Iterator[Chart]:
    """The leading metric against each varied key that is a number."""
    designs = comparison.designs
    numeric = [
        key
        for key in designs[0].settings
        if all(type(d.settings.get(key)) in (int, float) for d in designs)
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
            series.setdefault(brief_settings(others), []).append(d)
    for members in series.values():
        members.sort(key=lambda d: designs[d].settings[key])
    leading = next((own for own, members in series.items() if len(members) > 1), None)
    if leading is None:
        return
    short = label(short_keys(designs[0].settings)[key], 40)
    first, last = series[leading][0], series[leading][-1]
    before, after = (formats.mean(metric, found[d]) for d in (first, last))
    start, end = (designs[d].settings[key] for d in (first, last))
    course = f"goes from {before} to {after} as {short} goes from {start} to {end}"
    if before == after:
        course = f"is {before} both when {short} is {start} and when it is {end}"
    title = f"{metric_label(metric)} {course}" + f" ({label(leading, 40)})" * bool(leading)
    figure = new_figure(title, 3.2 + 0.11 * min(len(series), len(_LOOKS)))
    axes, factor = figure.subplots(), formats.scale(metric).factor
    lines = []
    for members, (colour, marker) in zip(series.values(), _LOOKS, strict=False):
        xs = [designs[d].settings[key] for d in members]
        ends = np.array([found[d].ci or (found[d].mean,) * 2 for d in members], float) * factor
        axes.vlines(xs, *ends.T, color=colour, linewidth=1.2)
        means = [(found[d].mean or 0) * factor for d in members]
        lines += axes.plot(xs, means, color=colour, marker=marker, markersize=5, linewidth=1.4)
    ticks_at(axes, sorted({design.settings[key] for design in designs}))
    axes.set(xlabel=short, ylabel=textwrap.fill(formats.axis(metric), 36))
    axes.grid()
    round_ticks(axes.yaxis, 6)
    if leading:
        names = [label(own, 36) for own in series][: len(lines)]
        columns = 4 if max(map(len, names)) <= 14 else 2
        figure.legend(lines, names, loc="outside lower center", ncols=columns)
    caption = "Upright lines are 95% intervals; some are shorter than their dot."
    if len(series) > len(_LOOKS):
        caption += f" These are the leading {len(_LOOKS)} of {len(series):,} series."
    yield Chart(name, title, caption, figure, f"The effect of {short}")
