"""Figures of the parts: each feature in its bins, and the marks of parts with several."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from analysis.plain_text import label
from analysis.report.figures.bars import like_bars, near, shares_between
from analysis.report.figures.canvas import (
    BLUE,
    MOST_PANELS,
    MUTED,
    RED,
    SKY,
    Chart,
    Multiples,
    first_of,
    legend_below,
    round_ticks,
)
from analysis.report.figures.grids import draw_grid
from analysis.report.formatting import Scale, exact, number, percent
from simulator.arrays import Floats, Ints
from simulator.outcomes.records import Histogram, Outline
from simulator.units import SYMBOLS

_NUMBERED_BINS = 20  # across the whole figure

Counts = Mapping[str, Sequence[int]]  # by component: parts per mark


def components_chart(
    outline: Outline, readings: Mapping[str, Histogram], counts: Counts, caption: str
) -> Chart:
    """A feature is drawn from its readings if it has any, or else from its component's counts."""
    shares = {name: (own, 0.0) for name, own in _bin_shares(outline, counts).items()}
    shares |= {name: shares_between(own, outline.edges[name]) for name, own in readings.items()}
    title = _components_title(shares, bool(readings), outline.binned)
    features = list(outline.edges.items())[:MOST_PANELS]
    grid = Multiples.of(title, len(features), 1.55 if len(features) > 4 else 1.35, stacked=3)
    for axes, (name, edges) in zip(grid.panels, features, strict=True):
        origin, scale = size_axis(axes, name, edges, outline.unit, grid.columns)
        places = (np.array(edges) - origin) * scale.factor
        if name not in readings:
            axes.stairs(100 * shares[name][0], places, fill=True, color=SKY)
        elif (shown := near(readings[name], edges[0], edges[-1])).cells:
            equal = np.allclose(np.diff(edges), edges[1] - edges[0], atol=0)
            ends = edges[:2] if equal else (edges[0], edges[-1])
            (bars,) = like_bars([shown], ends, 48 if grid.columns == 1 else 24)
            kept = sum(shown.counts) / sum(readings[name].counts)
            replace(bars, shares=bars.shares * kept).draw(axes, origin, scale.factor, facecolor=SKY)
        _draw_bins(axes, places if outline.binned else places[[0, -1]], grid.columns)
    grid.figure.supylabel("Parts (%)", color=MUTED)
    legend_below(grid.figure, axes)
    caption += " Bin numbers stand above." * outline.binned + first_of(
        len(outline.edges), "features"
    )
    return Chart("components", title, caption, grid.figure, "The parts")


def marks_chart(outline: Outline, counts: Counts, caption: str) -> Iterator[Chart]:
    """Of the components with several features."""
    tables = _tables(outline, counts)
    tables = {name: t for name, t in tables.items() if t.ndim > 1 and t.size > 1 and t.any()}
    if not tables or not outline.binned:
        return
    # Nine in ten: the rest are the rare marks, whose bins stand nearly empty.
    busy = {
        name: int(np.searchsorted(np.cumsum(_ranked(own)), 0.9 - 1e-9)) + 1
        for name, own in tables.items()
    }
    most = max(tables, key=lambda name: tables[name].size)
    title = (
        f"{busy[most]:,} of the {tables[most].size:,} marks of {label(most)} "
        f"hold{'s' * (busy[most] == 1)} at least nine parts in ten"
    )
    if busy[most] == tables[most].size:
        title = f"The parts of {label(most)} spread over all its {busy[most]:,} marks"
    grid = Multiples.of(title, len(tables), 2.5)
    for axes, (name, table) in zip(grid.panels, tables.items(), strict=True):
        grid.head(axes, name, f"{table.size:,} marks")
        if table.ndim == 2:
            shares = 100 * table / table.sum()
            texts = [[_cell(share) for share in row] for row in shares.tolist()]
            features = [own.removeprefix(f"{name}.") for own in outline.components[name].features]
            draw_grid(axes, shares, texts, features, grid.columns)
        else:
            ranked = 100 * _ranked(table)[: np.count_nonzero(table)]
            axes.fill_between(
                np.arange(len(ranked) + 1), [*ranked, 0], step="post", color=BLUE, lw=0
            )
            axes.set(
                xlabel="Marks in use, fullest first",
                ylabel="Parts (%)",
                xlim=(0, len(ranked)),
                ylim=0,
            )
            round_ticks(axes.xaxis, 4, integer=True)
    caption = (
        "A part's mark is its bin in every feature, and each mark needs a bin of its own. "
        + caption
        + " A grid gives each mark's share of the parts, in per cent."
        * any(own.ndim == 2 for own in tables.values())
    )
    yield Chart("marks", title, caption, grid.figure, "Marks")


def _cell(share: float) -> str:
    return (
        "" if not share else "<0.1" if share < 0.05 else number(share, decimals=int(share < 9.95))
    )


def _ranked(table: Ints) -> Floats:
    return np.sort(table.ravel())[::-1] / table.sum()


def _tables(outline: Outline, counts: Counts) -> dict[str, Ints]:
    """Each component's counts, with an axis for each feature."""
    return {
        name: np.reshape(
            own, [len(outline.edges[f]) - 1 for f in outline.components[name].features]
        )
        for name, own in counts.items()
    }


def _bin_shares(outline: Outline, counts: Counts) -> dict[str, Floats]:
    return {
        feature: np.moveaxis(table, f, 0).reshape(table.shape[f], -1).sum(axis=1)
        / max(table.sum(), 1)
        for name, table in _tables(outline, counts).items()
        for f, feature in enumerate(outline.components[name].features)
    }


def _components_title(shares: dict[str, tuple[Floats, float]], measured: bool, binned: bool) -> str:
    """`shares` has each feature's share in each bin, and outside tolerance."""
    if not any(inside.any() or outside for inside, outside in shares.values()):
        return "There are no parts"
    worst = max(shares, key=lambda name: shares[name][1])
    outside = shares[worst][1]
    if outside and sum(share > 0.6 * outside for _, share in shares.values()) > 1:
        return f"Up to about {percent(outside)} of a size's readings are outside tolerance"
    if outside:
        return f"{label(worst)} has the most parts outside tolerance: about {percent(outside)}"
    if measured or not binned:
        return "Every reading is within tolerance"
    name = max(shares, key=lambda name: shares[name][0].max())
    own = shares[name][0]
    fullest = f"bin {own.argmax() + 1} of {label(name)}"
    return f"No bin is fuller than {fullest}, with {percent(own.max())} of its parts"


def size_axis(
    axes: Axes, name: str, edges: list[float], unit: str, columns: int
) -> tuple[float, Scale]:
    """Label a feature's axis. Returns the origin and the scale that sizes are drawn to."""
    origin, scale = _axis_for(edges, unit)
    measure = scale.symbol + (f" from {exact(origin)} {SYMBOLS[unit]}" if origin else "")
    parting = "\n" if origin and columns > 1 else " "
    axes.set_xlabel(f"{label(name, 66 // columns)}{parting}({measure})", labelpad=2, size=9.5)
    return origin, scale


def _axis_for(edges: list[float], unit: str) -> tuple[float, Scale]:
    """Sizes far from zero are shown from the roundest size within their tolerance."""
    width = edges[-1] - edges[0]
    scale = Scale.suiting(unit, width * 10)
    if scale.factor == 1 or abs(edges[0]) < 5 * width:
        return 0.0, scale
    middle = (edges[0] + edges[-1]) / 2
    return next(
        r for digits in range(12) if abs((r := round(middle, digits)) - middle) <= width
    ), scale


def _draw_bins(axes: Axes, places: Floats, columns: int) -> None:
    spanning = axes.get_xaxis_transform()
    axes.vlines(
        places[[0, -1]], 0, 1, transform=spanning, color=RED, ls="--", lw=1.2, label="Tolerance"
    )
    width = places[-1] - places[0]
    axes.set_xlim(places[0] - 0.12 * width, places[-1] + 0.12 * width)
    if len(places) == 2:
        return
    axes.vlines(places[1:-1], 0, 1, transform=spanning, color=MUTED, lw=0.6, label="Bin edges")
    last = -np.inf
    for index, centre in enumerate((places[:-1] + places[1:]) / 2, 1):
        if centre - last >= 0.7 * width * columns / _NUMBERED_BINS:  # else it would touch the last
            axes.text(centre, 1.03, str(index), transform=spanning, ha="center", size=8.5)
            last = centre
