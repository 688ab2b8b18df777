"""A grid of cells with a row for each bin of one feature, and a column for each of another."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap

from analysis.plain_text import label
from analysis.report.figures.canvas import INK, SKY, round_ticks
from simulator.arrays import Floats

_SHADES = LinearSegmentedColormap.from_list("", ["#F3F8FC", SKY, "#004B78"])
_CHARACTERS, _ROWS = 72, 12  # that fit across the whole figure, and down a panel


def draw_grid(
    axes: Axes, values: Floats, texts: Sequence[Sequence[str]], names: Sequence[str], columns: int
) -> None:
    """`names` are of the rows' feature, then of the columns' if there is one.

    The greater a value, the darker. Cells show their texts if those fit a panel of 1 / `columns`.
    """
    rows, across = values.shape
    shades = (values - values.min()) / (np.ptp(values) or 1)
    axes.pcolormesh(
        np.arange(across + 1) + 0.5,
        np.arange(rows + 1) + 0.5,
        shades,
        cmap=_SHADES,
        vmin=0,
        vmax=1,
        edgecolor="white",
        linewidth=1 if max(rows, across) <= 20 else 0,
    )
    longest = max(len(text) for row in texts for text in row)
    if rows <= _ROWS and across * (longest + 1) <= _CHARACTERS / columns:
        size = 10.5 if rows <= 8 and across * (longest + 1) <= 0.7 * _CHARACTERS / columns else 8.5
        for (row, column), shade in np.ndenumerate(shades):
            colour = "white" if shade > 0.68 else INK
            text = axes.text(column + 1, row + 1, texts[row][column], color=colour, size=size)
            text.set(ha="center", va="center", in_layout=False)
    axes.set_ylabel(f"Bin of {label(names[0], 20)}")
    if len(names) > 1:
        axes.set_xlabel(f"Bin of {label(names[1], 36 // columns)}")
    for axis, bins in ((axes.yaxis, rows), (axes.xaxis, across)):
        round_ticks(axis, 8, integer=True)
        if bins <= _ROWS:
            axis.set_ticks(range(1, bins + 1) if bins > 1 else [])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
