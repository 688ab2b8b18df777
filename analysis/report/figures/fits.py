"""Figures of the fits: their stack-ups, and which of them is the tightest."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from analysis.plain_text import label
from analysis.report.figures.bars import Bars, like_bars
from analysis.report.figures.canvas import (
    BLUE,
    GREY,
    INK,
    MUTED,
    RED,
    SKY,
    Chart,
    Multiples,
    legend_below,
    new_figure,
    round_ticks,
    write_values,
)
from analysis.report.formatting import Formats, percent
from analysis.report.story.phrases import change
from analysis.statistics.intervals import Estimate
from simulator.outcomes.records import FitOutline, Histogram

_UNSORTED = "interchangeable_"  # before a metric of the parts as they come
_FAR = 1.5  # a limit further from the data than so many times their range would squash them


@dataclass(frozen=True)
class FitView:
    """One fit, of a run or of a plan."""

    outline: FitOutline
    formats: Formats
    metrics: Mapping[str, Estimate]
    histograms: Sequence[Histogram]  # of the matched parts, then as they come, as far as known

    def mean(self, metric: str) -> float:
        return self.metrics[metric].mean or 0.0

    def text(self, metric: str) -> str:
        return self.formats.mean(metric, self.metrics[metric])

    @property
    def limits(self) -> list[float]:
        """The finite ones."""
        return [limit for limit in self.outline.limits or () if limit is not None]

    def draw_limits(self, line: Callable[..., object], low: float, high: float) -> None:
        """`line` is an axes' axvline or axhline. The data lie between `low` and `high`."""
        reach = _FAR * max(high - low, self.outline.worst_case_range / 4)
        for limit in self.limits:
            if low - reach <= limit <= high + reach:
                place = limit * self.formats.position.factor
                line(place, color=RED, linestyle="--", linewidth=1.2, label="Limits")


def stackup_chart(fits: Sequence[FitView], method: str, caption: str) -> Iterator[Chart]:
    if all(fit.histograms for fit in fits):
        chart = _one_fit(fits[0], method, caption) if len(fits) == 1 else _each_fit(fits, caption)
        yield chart


def binding_chart(fits: Sequence[FitView], binned: bool, caption: str) -> Iterator[Chart]:
    fits = sorted(fits, key=lambda fit: -fit.mean("share"))
    if len(fits) < 2 or fits[0].metrics["share"].mean is None:
        return
    shares = np.array([fit.mean("share") for fit in fits])
    worst, binds = fits[0], shares >= shares[0] - 1e-9
    texts = [percent(share, 3) for share in shares]
    limited = [len(fit.limits) == 2 for fit in fits]
    of = "its limits" if limited[0] else "what its tolerances allow"
    title = f"{label(worst.outline.name)} is the tightest: its range takes {texts[0]} of {of}"
    if binds.sum() > 1:
        some = _some(int(binds.sum()), len(fits)).capitalize()
        title = f"{some} fits are the tightest, with a share of {texts[0]}"
    rejects = [None if f.metrics["yield"].mean is None else 1 - f.mean("yield") for f in fits]
    figure = new_figure(title, 0.25 * len(fits) + 1.3)
    grid = figure.add_gridspec(1, 2, width_ratios=(5, 2))
    axes, rows = figure.add_subplot(grid[0] if any(rejects) else grid[:]), np.arange(len(fits))
    axes.barh(rows, 100 * shares, 0.68, color=[BLUE if own else SKY for own in binds])
    ends = np.array([f.metrics["share"].ci or (f.mean("share"),) * 2 for f in fits]) * 100
    axes.hlines(rows, *ends.T, color=INK, linewidth=1.2)
    if any(limited):
        axes.axvline(100, color=RED, linestyle="--", linewidth=1.2, label="Width of the limits")
    write_values(axes, ends[:, 1].tolist(), texts, least=100 * any(limited))
    round_ticks(axes.xaxis, 6)
    axes.set_yticks(rows, [label(fit.outline.name, 22) for fit in fits], color=INK)
    axes.set_xlabel(f"{'Guaranteed range' if binned else 'Range'}, as a share (%)")
    if any(rejects):
        beside = figure.add_subplot(grid[1], yticks=[], xlabel="Outside limits (%)")
        sizes = [100 * (own or 0) for own in rejects]
        beside.barh(rows, sizes, 0.68, color=RED)
        write_values(
            beside, sizes, ["" if own is None else percent(own) for own in rejects], room=0.9
        )
        round_ticks(beside.xaxis, 3)
    legend_below(figure, axes)
    caption = (
        "A fit's share is its range over the width of its limits"
        + ("." if all(limited) else ", or without two limits, over what the tolerances allow.")
        + f" {caption}"
    )
    yield Chart("binding", title, caption.strip(), figure, "The tightest fit")


def _one_fit(fit: FitView, method: str, caption: str) -> Chart:
    every = like_bars(fit.histograms, fit.limits)
    title = _one_title(fit, compared=len(every) > 1)
    how = "Made to suit" if method == "to-suit" else f"Matched by {label(method, 22)}"
    looks = (how, BLUE, ""), ("Parts as they come", GREY, _UNSORTED)
    # One scale for both panels, each as tall as its bars need, so equal areas are equal shares.
    peaks = [100 * own.shares.max() for own in every]
    tops = [1.08 * max(peak, 0.3 * max(peaks)) for peak in peaks]
    finer = (MaxNLocator(n, steps=[1, 2, 5, 10]).tick_values(0, max(tops)) for n in (5, 10))
    ticks = next(own for own in finer if own[1] <= min(tops))
    figure = new_figure(title, 2.3 + 0.75 * len(every))
    upwards = figure.subplots(len(every), sharex=True, squeeze=False, height_ratios=tops[::-1])[
        ::-1, 0
    ]
    for axes, bars, top, (name, colour, prefix) in zip(upwards, every, tops, looks, strict=False):
        _draw(axes, fit, bars, colour, None)
        fit.draw_limits(axes.axvline, *_extent(every))
        good = f", {fit.text(prefix + 'yield')} good" if fit.limits else ""
        axes.set_title(name, weight="bold")
        axes.set_title(f"range {fit.text(prefix + 'range')}{good}", loc="right", color=MUTED)
        axes.set(yticks=ticks, ylim=(0, top))
        axes.grid(axis="y")
    figure.supylabel("Assemblies (%)", color=MUTED)
    upwards[0].set_xlabel(f"Stack-up ({fit.formats.position.symbol})")
    round_ticks(upwards[0].xaxis, 8)
    legend_below(figure, *upwards)
    return Chart("stackup", title, caption, figure, "The stack-up")


def _one_title(fit: FitView, compared: bool) -> str:
    if fit.limits and (not compared or fit.text("yield") != fit.text(_UNSORTED + "yield")):
        metric, title = "yield", f"{fit.text('yield')} of assemblies are within the limits"
    else:
        metric, title = "range", f"The stack-up spans {fit.text('range')}"
    if compared:
        title += f", against {fit.text(_UNSORTED + metric)} for parts as they come"
    if compared and metric == "range":
        title += f": {change(fit.mean('range'), fit.mean(_UNSORTED + 'range'))}"
    return title


def _each_fit(fits: Sequence[FitView], caption: str) -> Chart:
    grid = Multiples.of(title := _each_title(fits), len(fits), 1.45, stacked=2)
    symbols = {fit.formats.position.symbol for fit in fits}
    for axes, fit in zip(grid.panels, fits, strict=True):
        every = like_bars(fit.histograms, fit.limits, 44 if grid.columns == 1 else 18)
        factor = fit.formats.position.factor
        for bars in every[1:]:
            bars.draw(axes, 0, factor, facecolor=GREY, label="As they come")
            # Their tops, which the matched parts' bars would hide.
            axes.plot(bars.centres * factor, 100 * bars.shares, color=INK, lw=0.6, ds="steps-mid")
        _draw(axes, fit, every[0], BLUE, "Matched")
        fit.draw_limits(axes.axvline, *_extent(every))
        unit = f" ({fit.formats.position.symbol})" * (len(symbols) > 1)
        good = fit.text("yield") + " good" * (grid.columns < 3)
        grid.head(axes, fit.outline.name + unit, good if fit.limits else fit.text("range"))
    grid.name_axes("Stack-up" + f" ({min(symbols)})" * (len(symbols) == 1), "Assemblies (%)")
    legend_below(grid.figure, *grid.panels)
    beside = {"its yield" if fit.limits else "its range" for fit in fits}
    caption += f" Beside a fit's name is {', or else '.join(sorted(beside, reverse=True))}."
    return Chart("stackup", title, caption, grid.figure, "The stack-ups")


def _each_title(fits: Sequence[FitView]) -> str:
    if all(fit.limits for fit in fits):
        worst = min(fits, key=lambda fit: fit.mean("yield"))
        if worst.mean("yield") == 1:
            return f"Every assembly is within the limits of {_some(len(fits), len(fits))} fits"
        return f"No fit has a lower yield than {label(worst.outline.name)}: {worst.text('yield')}"
    if any(len(fit.histograms) == 1 for fit in fits):
        widest = max(fits, key=lambda fit: fit.mean("range"))
        name = label(widest.outline.name)
        return f"The widest stack-up, that of {name}, spans {widest.text('range')}"
    narrower = sum(fit.mean("range") < 0.995 * fit.mean(_UNSORTED + "range") for fit in fits)
    some = _some(narrower, len(fits))
    return f"Matching narrows the range in {some} fits, against parts as they come"


def _some(count: int, among: int) -> str:
    if count < among:
        return f"{count or 'none'} of the {among}"
    return "both" if count == 2 else f"all {count}"


def _extent(every: Sequence[Bars]) -> tuple[float, float]:
    centres = np.concatenate([own.centres for own in every])
    return centres.min(), centres.max()


def _draw(axes: Axes, fit: FitView, bars: Bars, colour: str, name: str | None) -> None:
    lower, upper = fit.outline.limits or (None, None)
    # A coarse gauge's value on a limit is good, though its cell's centre may lie just beyond.
    slack = min(0.501 * fit.histograms[0].width, 0.4 * bars.width)
    outside = (bars.centres < (-np.inf if lower is None else lower - slack)) | (
        bars.centres > (np.inf if upper is None else upper + slack)
    )
    factor = fit.formats.position.factor
    bars.where(~outside).draw(axes, 0, factor, facecolor=colour, label=name)
    bars.where(outside).draw(
        axes, 0, factor, facecolor=RED, edgecolor="white", hatch="////", label="Outside the limits"
    )
