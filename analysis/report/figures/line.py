"""Figures of the line: stock in the bins over time, and how machines spend theirs."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.ticker import MaxNLocator

from analysis.report.figures.canvas import (
    BLUE,
    ORANGE,
    RED,
    Chart,
    label,
    legend_below,
    new_figure,
    panels,
)
from analysis.report.formatting import percent, plural, time_unit
from simulator.arrays import Floats
from simulator.outcomes.records import STATES, Snapshot

_ROWS = 24
_LOOKS = ((BLUE, ""), (ORANGE, "////"), (RED, "xxxx"), ("#E4E4E4", ""))


def stock_chart(snapshot: Snapshot) -> Chart:
    stock = {name: np.array(counts) for name, counts in snapshot.stock.items()}
    peak = int(sum(own.sum(axis=1) for own in stock.values()).max())  # type: ignore[union-attr]
    title = f"The bins hold up to about {plural(peak, 'part')} in all"
    columns = 1 if len(stock) <= 4 else 2
    figure = new_figure(title, 1.45 * -(-len(stock) // columns) + 0.7)
    size, symbol = time_unit(snapshot.stock_times[-1])
    times = np.array(snapshot.stock_times) / size
    most = max(own.shape[1] for own in stock.values())
    colours = colormaps["cividis"].resampled(most)
    every = panels(figure, len(stock), columns, sharex=True)
    for axes, (name, counts) in zip(every, stock.items(), strict=True):
        axes.stackplot(times, counts.T, colors=colours(range(most)), linewidth=0)
        axes.set(title=label(name), ylabel="Parts")
        axes.margins(x=0)
    for axes in every[-columns:]:
        axes.set_xlabel(f"Time ({symbol})")
        axes.tick_params(labelbottom=True)
    key = ScalarMappable(BoundaryNorm(np.arange(most + 1) + 0.5, most), colours)
    bar = figure.colorbar(
        key, ax=every, label="Bin", ticks=MaxNLocator(10, integer=True), aspect=25
    )
    bar.minorticks_off()
    caption = "The first replication, counted at even intervals. Bins are stacked, bin 1 lowest."
    return Chart("stock", title, caption, figure)


def shares_chart(resources: list[str], shares: Floats) -> Chart:
    """`shares` is resources × states."""
    caption = "Means over the replications."
    if len(resources) > _ROWS:
        kinds = np.array([name.rsplit(" ", 1)[0] + "s" for name in resources])
        resources = list(dict.fromkeys(kinds.tolist()))
        shares = np.array([shares[kinds == kind].mean(axis=0) for kind in resources])
        caption = "Means over the replications, and over like machines."
    title = "No machine is ever blocked or down"
    if (lost := shares[:, 1:3]).any():
        row, state = np.unravel_index(lost.argmax(), lost.shape)
        loss = f"{STATES[1 + state]} {percent(lost.max())} of the time"
        title = f"The largest loss: {label(resources[row])} is {loss}"
    figure = new_figure(title, 0.32 * len(resources) + 1.2)
    axes = figure.subplots()
    rows, starts = np.arange(len(resources)), 100 * (np.cumsum(shares, axis=1) - shares)
    for s, (state_name, (colour, hatch)) in enumerate(zip(STATES, _LOOKS, strict=True)):
        look: Any = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        axes.barh(
            rows, 100 * shares[:, s], 0.7, starts[:, s], label=state_name.capitalize(), **look
        )
    axes.set_yticks(rows, [label(name) for name in resources])
    axes.set(xlabel="Share of time (%)", xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5))
    legend_below(figure, axes)
    return Chart("time-shares", title, caption, figure)
