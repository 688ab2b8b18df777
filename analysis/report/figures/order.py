"""The figure of readings in their order: a run chart and the autocorrelation."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from analysis.fitting import Fit
from analysis.fitting.order import Order, chance_band
from analysis.plain_text import label
from analysis.report.figures.canvas import BLUE, GREY, INK, RED, SKY, Chart, new_figure
from simulator.arrays import Floats

_MOST_POINTS = 2000  # beyond, the chart shows the least and the greatest of each stretch
_BATCH = 25


def order_chart(
    column: str, unit: str, values: Floats, fit: Fit, limits: tuple[float, float] | None
) -> Chart:
    name, order = label(column), fit.order
    title = f"{name}: {_finding(fit)}"
    tested = bool(order.score_correlation)
    figure = new_figure(title, 5.4 if tested else 3.2)
    run, *below = figure.subplots(1 + tested, squeeze=False).ravel()
    _draw_run(run, values, fit.mean, limits)
    run.set_ylabel(name + f" ({unit})" * bool(unit))
    caption = "The readings in the order of the file."
    for axes in below:
        _draw_correlation(axes, order, fit.n)
        caption += (
            " Below, how closely readings follow those so many parts before, by their ranks. "
            "Independent readings would keep 19 of 20 bars within the grey band."
        )
    return Chart("order", title, caption, figure, topic="The order of the readings")


def _finding(fit: Fit) -> str:
    if not fit.sd:
        return "the readings show no spread"
    if fit.order.sorted:
        return "the readings are sorted by size, so their order is lost"
    if not fit.order.score_correlation:
        return "too few readings to test for wander"
    if fit.order.alternates:
        return "large and small readings take turns"
    if fit.order.wander:
        return "the sizes wander, so one batch differs from the next"
    return "no wander is found"


def _draw_run(axes: Axes, values: Floats, mean: float, limits: tuple[float, float] | None) -> None:
    n = len(values)
    numbers = np.arange(1, n + 1)
    if n <= _MOST_POINTS:
        size = 3 if n <= 200 else 1.5
        axes.plot(numbers, values, "o-", color=SKY, lw=0.6, ms=size, label="Readings")
    else:
        starts = np.linspace(0, n, _MOST_POINTS // 2, endpoint=False).astype(int)
        low, high = np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)
        axes.fill_between(starts + 1, low, high, color=SKY, step="post", label="Readings")
    if n >= 3 * _BATCH:
        batch = _BATCH * math.ceil(n / (100 * _BATCH))
        means = values[: n - n % batch].reshape(-1, batch).mean(axis=1)
        edges = np.arange(len(means) + 1) * batch + 0.5
        named = f"Means of {batch:,}"
        axes.stairs(means, edges, baseline=None, color=INK, lw=1.5, zorder=3, label=named)
    axes.axhline(mean, color=INK, linewidth=0.8, linestyle=":", label="Mean")
    for index, limit in enumerate(limit for limit in limits or () if np.isfinite(limit)):
        axes.axhline(limit, color=RED, linestyle="--", label=None if index else "Limits")
    axes.set_xlabel("Reading, in the order of the file")
    axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    _head(axes, "Run chart")


def _draw_correlation(axes: Axes, order: Order, n: int) -> None:
    lags = np.arange(1.0, len(order.score_correlation) + 1)
    chance = chance_band(n)
    axes.axhspan(-chance, chance, color=GREY, alpha=0.45, linewidth=0, label="Chance")
    axes.bar(lags, order.score_correlation, 0.6, color=BLUE, label="Readings")
    if order.wander:
        axes.plot(lags, order.fitted_correlation, color=INK, label="Fitted wander")
    axes.axhline(0, color=INK, linewidth=0.8)
    low, high = axes.get_ylim()
    # A fixed least scale, so that chance does not look like much.
    axes.set(xlabel="Parts apart", ylabel="Correlation", ylim=(min(low, -0.2), max(high, 0.5)))
    axes.set_xlim(0, lags[-1] + 1)
    axes.xaxis.set_major_locator(MaxNLocator(10, steps=[1, 2, 5, 10], integer=True))
    _head(axes, "Autocorrelation")


def _head(axes: Axes, title: str) -> None:
    axes.set_title(title)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=4, borderaxespad=0, fontsize=9)
