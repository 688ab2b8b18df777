"""The look that all figures share."""

import logging
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MaxNLocator

from analysis.plain_text import label, printable
from analysis.report.formatting import number

# Okabe and Ito's colours, which stay apart for colour-blind readers. For a grey printer they are
# paired with hatches, dashes or markers.
BLUE, ORANGE, GREEN, RED, SKY, PINK = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
)
GREY, MUTED, INK = "#B9C0C7", "#56616C", "#1B2733"
GROUND = {"facecolor": "white", "linewidth": 0, "pad": 1}  # behind text that a line may cross
WIDTH = 6.4  # inches; any wider, and the text would be too small on a phone
MOST_PANELS = 24

_CJK_FONTS = (
    *("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Hiragino Sans"),
    *("Yu Gothic", "Malgun Gothic", "WenQuanYi Zen Hei", "Arial Unicode MS"),
)
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name with $ in it is not a formula
    "text.usetex": False,
    "svg.fonttype": "none",  # text stays text, so the reader's own fonts show any script
    "svg.hashsalt": "binmate",
    "font.size": 10,
    "text.color": INK,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # else every drawing measures the ticks again, to place the title
    "axes.edgecolor": "#8C96A0",
    "axes.labelcolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "axes.axisbelow": True,
    **{f"{axis}tick.color": "#8C96A0" for axis in "xy"},
    **{f"{axis}tick.labelcolor": MUTED for axis in "xy"},
    **{f"{axis}tick.labelsize": 9.5 for axis in "xy"},
    "grid.color": "#E8EBEE",
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.handlelength": 1.6,
    "legend.columnspacing": 1.4,
    "figure.labelsize": 10,
    "hatch.linewidth": 0.6,
}


@dataclass(frozen=True)
class Chart:
    name: str  # of its files, and the key by which findings name it; never from the user's text
    title: str  # the finding
    caption: str
    figure: Figure
    topic: str = ""  # the heading of its section of the report


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save within this. The user's own Matplotlib settings are left as they were."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    fonts = ["DejaVu Sans", *(font for font in _CJK_FONTS if font in installed), "sans-serif"]
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update({**_STYLE, "font.family": fonts})
            # Lacking a font, a PNG shows a box for the character; the SVG still holds the text.
            warnings.filterwarnings(
                "ignore", "Glyph .* missing|Matplotlib currently does not support"
            )
            yield
    finally:
        log.setLevel(level)


def new_figure(title: str, height: float) -> Figure:
    """The title has a band of its own above `height`, which the page cuts off and sets as text."""
    lines = textwrap.wrap(printable(title), 62)
    whole = height + 0.2 * len(lines) + 0.14
    layout = ConstrainedLayoutEngine(h_pad=0.055, rect=(0, 0, 1, height / whole))
    figure = Figure(figsize=(WIDTH, whole), dpi=150, layout=layout)
    FigureCanvasAgg(figure)  # so that the layout and the PNG share their measures of the text
    figure.text(0.01, 1 - 0.07 / whole, "\n".join(lines), va="top", size=11, weight="bold")
    return figure


def panels(figure: Figure, count: int, columns: int = 1, **shared: Any) -> list[Axes]:
    grid = figure.add_gridspec(-(-count // columns), columns)
    first = figure.add_subplot(grid[0])
    like = {key: first for key, wanted in shared.items() if wanted}
    return [first, *(figure.add_subplot(grid[place], **like) for place in range(1, count))]


@dataclass(frozen=True)
class Multiples:
    """Small panels of one kind, each with a heading."""

    figure: Figure
    panels: list[Axes]
    columns: int

    @classmethod
    def of(cls, title: str, count: int, height: float, stacked: int = 1) -> "Multiples":
        """`height` is that of a row. Up to `stacked` panels stand one above the other."""
        columns = 1 if count <= stacked else 2 if count in (2, 3, 4) else 3
        rows = -(-count // columns)
        figure = new_figure(title, max(rows * height * (0.8 if columns > 2 else 1) + 0.6, 3))
        made = cls(figure, panels(figure, count, columns), columns)
        for axes in made.panels:
            round_ticks(axes.xaxis, (7, 5, 4)[columns - 1])
            round_ticks(axes.yaxis, 5 if rows == 1 else 3)
        return made

    def head(self, axes: Axes, name: str, remark: str = "", **look: Any) -> None:
        """A user's name at the left, and a short remark at the right."""
        room = 66 // self.columns - (len(remark) + 4 if remark else 2)
        axes.set_title(label(name, max(room, 8)), **look)
        if remark:
            axes.set_title(remark, loc="right", color=MUTED, fontsize=9, **look)

    def name_axes(self, x: str, y: str) -> None:
        for axes in self.panels[-self.columns :]:
            axes.set_xlabel(x)
        if len(self.panels) <= self.columns:
            self.panels[0].set_ylabel(y)
        else:
            self.figure.supylabel(y, color=MUTED)


def round_ticks(axis: Any, most: int, integer: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=integer))


def ticks_at(axes: Axes, values: Sequence[float]) -> None:
    """Ticks at these rising values, on a log scale if they span a wide ratio."""
    wide = values[0] > 0 and values[-1] / values[0] > 12
    places = np.log(values) if wide else np.array(values)
    if wide:
        axes.set_xscale("log")
        axes.minorticks_off()
    ticks, last = [], -np.inf
    room = np.ptp(places) * max(len(number(value)) + 1 for value in values) / 55
    for value, place in zip(values, places, strict=True):
        if place - last >= room:
            ticks.append(value)
            last = place
    axes.set_xticks(ticks, [number(value) for value in ticks])


def write_values(
    axes: Axes, ends: Sequence[float], texts: Sequence[str], room: float = 0.2, least: float = 0
) -> None:
    """Beside bars that lie in rows from the top. The axis reaches `least`, and `room` beyond."""
    low, high = min(0, *ends), max(least, *ends)
    span = high - low or 1
    for row, (end, text) in enumerate(zip(ends, texts, strict=True)):
        place = max(end, 0) + 0.03 * span
        axes.text(place, row, text, va="center", size=9, bbox=GROUND, in_layout=False)
    axes.set(xlim=(low, high + room * span), ylim=(len(ends) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)


def legend_below(figure: Figure, *every: Axes, columns: int = 4) -> None:
    """One entry for each label that any of these axes has."""
    entries: dict[str, Any] = {}
    for axes in every:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        handles, labels = list(entries.values()), list(entries)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def first_of(count: int, things: str, most: int = MOST_PANELS) -> str:
    """For a caption, where there are too many to draw."""
    return f" These are the first {most} of {count:,} {things}." if count > most else ""
