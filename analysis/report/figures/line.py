"""Figures of the line: its stock over time, its machines' aims, and how they spend their time."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.patches import Patch

from analysis.plain_text import label
from analysis.report.figures.canvas import (
    BLUE,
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
)
from analysis.report.formatting import Scale, number, percent, plural, time_unit
from analysis.statistics.steadiness import Pile
from simulator.arrays import Floats
from simulator.outcomes.records import STATES, Aim, Outline, Snapshot

_ROWS = 24
_KEYED_BINS = 8
_LOOKS = ((BLUE, ""), (ORANGE, "////"), (RED, "xxxx"), ("#E1E5E9", ""))


def stock_chart(outline: Outline, snapshot: Snapshot, piles: Sequence[Pile]) -> Iterator[Chart]:
    if len(set(snapshot.stock_times)) < 2:
        return
    stock = {name: np.array(counts) for name, counts in snapshot.stock.items()}
    peak = int(np.sum([own.sum(axis=1) for own in stock.values()], axis=0).max())
    title = f"The stock peaks at about {plural(float(f'{peak:.2g}'), 'part')}"
    if not peak:
        title = "No part is seen waiting"
    growth = {name: sum(p.per_hour for p in piles if p.component == name) for name in stock}
    if piles:
        name = max(growth, key=growth.__getitem__)
        title = f"The stock of {label(name)} grows by {plural(growth[name], 'part')} an hour"
    stock = {name: own for name, own in stock.items() if own.any() or not peak}
    grid = Multiples.of(title, len(stock), 1.3, stacked=3)
    size, symbol = time_unit(snapshot.stock_times[-1])
    times = np.array(snapshot.stock_times) / size
    most = max(own.shape[1] for own in stock.values()) if outline.binned else 1
    colours = colormaps["cividis"](np.linspace(0.05, 0.95, most)) if most > 1 else [SKY]
    for axes, (name, counts) in zip(grid.panels, stock.items(), strict=True):
        layers = counts.T if outline.binned else [counts.sum(axis=1)]
        axes.stackplot(times, layers, colors=colours, linewidth=0)
        axes.margins(x=0)
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
        axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        grid.head(axes, name, f"+{number(growth[name], 3)} an hour" if growth[name] else "")
    grid.name_axes(f"Time ({symbol})", "Parts")
    caption = "The first replication, counted at intervals."
    if most > 1:
        keyed = np.unique(np.linspace(0, most - 1, _KEYED_BINS).round().astype(int))
        keys = [Patch(color=colours[b], label=f"{'Bin ' * (not b)}{b + 1}") for b in keyed]
        grid.figure.legend(
            handles=keys, loc="outside lower center", ncols=len(keys), handlelength=1
        )
        caption += " Bins are stacked, bin 1 lowest."
        if any(len(own.features) > 1 for own in outline.components.values()):
            caption += " A part with several features goes by the bin of its first."
    caption += " Growth is the mean of all the replications." * bool(piles)
    yield Chart("stock", title, caption, grid.figure, "Stock")


def aims_chart(outline: Outline, aims: Mapping[str, Aim]) -> Iterator[Chart]:
    shown = dict(list(aims.items())[:MOST_PANELS])
    if not shown:
        return
    name = max(shown, key=lambda name: np.ptp(shown[name].offsets))
    scale = Scale.suiting(outline.unit, 10 * (outline.edges[name][-1] - outline.edges[name][0]))
    moved = number(float(np.ptp(shown[name].offsets)) * scale.factor, 3)
    title = f"Steering moves the aim of {label(name)} over {moved} {scale.symbol}"
    if moved == "0":
        title = "Steering never moves an aim"
    grid = Multiples.of(title, len(shown), 1.4, stacked=3)
    size, symbol = time_unit(max(own.times[-1] for own in shown.values()))
    for axes, (name, aim) in zip(grid.panels, shown.items(), strict=True):
        axes.axhline(0, color=MUTED, lw=0.8, ls="--", label="Without steering")
        times, offsets = np.divide(aim.times, size), np.multiply(aim.offsets, scale.factor)
        # An aim that leaps with every part, as one made to suit does, would be a blot as a line.
        leaps = len(offsets) > 100 and np.diff(offsets).std() > offsets.std()
        axes.plot(times, offsets, "." if leaps else "-", color=BLUE, lw=0.9, ms=2.5, label="Aim")
        axes.margins(x=0)
        grid.head(axes, name, f"first {plural(len(times), 'part')}" * (grid.columns == 1))
    grid.name_axes(f"Time ({symbol})", f"Offset of the aim ({scale.symbol})")
    legend_below(grid.figure, axes)
    caption = "Each component's first machine, in the first replication."
    yield Chart("aims", title, caption + first_of(len(aims), "features"), grid.figure, "Steering")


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
        title = f"The largest loss: {label(resources[row])}, {loss}"
    figure = new_figure(title, 0.27 * len(resources) + 1.0)
    axes = figure.subplots()
    rows, starts = np.arange(len(resources)), 100 * (np.cumsum(shares, axis=1) - shares)
    for s, (state_name, (colour, hatch)) in enumerate(zip(STATES, _LOOKS, strict=True)):
        look: Any = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        axes.barh(
            rows, 100 * shares[:, s], 0.68, starts[:, s], label=state_name.capitalize(), **look
        )
    axes.set_yticks(rows, [label(name) for name in resources], color=INK)
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel="Share of time (%)", xlim=(0, 100), ylim=(len(rows) - 0.4, -0.6))
    legend_below(figure, axes)
    caption += " Blocked is holding a part that has no room. Down is repairs and tool changes."
    return Chart("time-shares", title, caption, figure, "Machines and stations")
