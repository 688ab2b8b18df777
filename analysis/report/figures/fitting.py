"""The figure of a fit: a histogram and a Q-Q plot."""

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy import stats

from analysis.fitting import Fit
from analysis.plain_text import label
from analysis.report.figures.canvas import (
    BLUE,
    INK,
    RED,
    SKY,
    Chart,
    legend_below,
    new_figure,
)
from simulator.arrays import Floats

_QUANTILES = 500
_BARS = 45


def fit_chart(
    column: str, unit: str, values: Floats, fit: Fit, limits: tuple[float, float] | None
) -> Chart:
    shown = fit.best or next(iter(fit.candidates), None)
    name = label(column)
    title = f"{name}: no distribution is recommended, so resample the readings"
    if fit.best:
        title = f"{name}: a {fit.best.family} distribution fits the {fit.n:,} readings"
    figure = new_figure(title, 3.6)
    histogram, quantiles = figure.subplots(1, 2, width_ratios=(3, 2))
    axis = name + f" ({unit})" * bool(unit)

    edges = _bar_edges(values, fit.resolution)
    histogram.stairs(np.histogram(values, edges)[0], edges, fill=True, color=SKY, label="Readings")
    if shown:
        x = np.linspace(edges[0], edges[-1], 400)
        histogram.plot(
            x,
            shown.pdf(x) * fit.n * (edges[1] - edges[0]),
            color=INK,
            label=shown.family.capitalize(),
        )
    for index, limit in enumerate(limit for limit in limits or () if np.isfinite(limit)):
        histogram.axvline(limit, color=RED, linestyle="--", label=None if index else "Limits")
    histogram.set(xlabel=axis, ylabel="Readings")

    # Ranks evenly spaced on the normal scale keep every point of both tails.
    ranks = np.arange(fit.n)
    if fit.n > _QUANTILES:
        reach = stats.norm.isf(0.5 / fit.n)
        ranks = np.unique(
            (stats.norm.cdf(np.linspace(-reach, reach, _QUANTILES)) * fit.n).astype(int)
        )
    shares = (ranks + 0.5) / fit.n
    expected = shown.ppf(shares) if shown else fit.mean + (fit.sd or 0) * stats.norm.ppf(shares)
    quantiles.plot(expected[[0, -1]], expected[[0, -1]], color=INK, linewidth=1)
    quantiles.plot(expected, np.sort(values)[ranks], "o", markersize=2.5, color=BLUE)
    family = shown.family if shown else "normal"
    quantiles.set(title="Q-Q plot", xlabel=f"Expected if {family}", ylabel="Read")
    histogram.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    quantiles.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    legend_below(figure, histogram)
    return Chart("fit", title, "", figure)


def _bar_edges(values: Floats, resolution: float | None) -> Floats:
    """Bars are a whole number of gauge steps wide, so that each can hold as many readings."""
    low, span = values.min(), float(np.ptp(values))
    width = span / min(_BARS, 4 + 1.2 * np.sqrt(len(values))) or abs(low) / 1000 or 1
    step = resolution or width
    width = step * max(round(width / step), 1)
    return np.asarray(low - step / 2 + width * np.arange(int((span + step / 2) / width) + 2))
