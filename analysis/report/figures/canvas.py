"""The look that all figures share, and how they are saved."""

import logging
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.plain_text import printable
from analysis.report.formatting import Formats
from simulator.outcomes.records import Outline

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
GREY, INK = "#B4B4B4", "#222222"
WIDTH = 7.2  # inches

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
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "hatch.linewidth": 0.6,
}


@dataclass(frozen=True)
class Chart:
    name: str  # of its files; never taken from the user's text
    title: str  # the finding
    caption: str
    figure: Figure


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
    lines = textwrap.wrap(printable(title), 68)
    figure = Figure(figsize=(WIDTH, height + 0.2 * len(lines)), layout="constrained")
    figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=11, fontweight="bold")
    return figure


def panels(figure: Figure, count: int, columns: int = 1, **shared: Any) -> list[Axes]:
    grid = figure.subplots(-(-count // columns), columns, squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    return list(grid[:count])


def label(text: str, most: int = 28) -> str:
    """A user's name, on one line and short enough to leave room for the plot."""
    text = " ".join(printable(text).split())
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2 - 1) :]}"


def legend_below(figure: Figure, axes: Axes, columns: int = 4) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def draw_limits(line: Any, outline: Outline, formats: Formats) -> None:
    """`line` is an axes' axvline or axhline."""
    limits = [limit for limit in outline.limits or () if limit is not None]
    for index, limit in enumerate(np.multiply(limits, formats.position.factor)):
        line(limit, color=RED, linestyle="--", linewidth=1.4, label=None if index else "Limits")


def save(chart: Chart, folder: Path) -> bytes:
    """Write NAME.png and NAME.svg, and return the SVG."""
    chart.figure.savefig(folder / f"{chart.name}.png", dpi=150)
    chart.figure.set_layout_engine("none")  # laying out takes most of the time, and is done
    svg = folder / f"{chart.name}.svg"
    chart.figure.savefig(
        svg, metadata={"Date": None, "Creator": None, "Type": None, "Format": None}
    )
    return svg.read_bytes()
