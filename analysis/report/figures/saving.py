"""From a chart to its files, and to a picture for the page."""

import base64
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FixedFormatter, FixedLocator

from analysis.report.figures.canvas import Chart

# The page's own fonts. All are narrower than the one that the text was laid out in.
_FONTS = "-apple-system,'Segoe UI',Roboto,'Helvetica Neue',Arial,sans-serif"
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Type", "Format"))
_FINE_DIGITS = re.compile(
    r"(?<=\.\d\d)\d+"
)  # under a hundredth of a point, and a third of the bytes


@dataclass(frozen=True)
class Picture:
    """A chart as a page shows it: the title is text, and not part of the image."""

    name: str
    title: str
    caption: str
    topic: str
    source: str  # a data URL
    size: tuple[int, int]  # in points


def save(chart: Chart, folder: Path | None) -> Picture:
    """Write NAME.png and NAME.svg, if there is a folder. A chart can be saved once."""
    figure = chart.figure
    layout = cast(ConstrainedLayoutEngine, figure.get_layout_engine())
    _fix_ticks(figure)
    layout.execute(figure)
    figure.set_layout_engine(None)  # else each file would begin with a trial drawing and a layout
    if folder is not None:
        figure.savefig(folder / f"{chart.name}.png", pil_kwargs={"compress_level": 2})
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=_NO_METADATA)
    if folder is not None:
        (folder / f"{chart.name}.svg").write_text(text.getvalue(), encoding="utf-8")

    width, whole = figure.get_size_inches() * 72
    height = whole * layout.get()["rect"][3]
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{width:g}pt" height="{height:g}pt" '
        f'viewBox="0 {whole - height:g} {width:g} {height:g}">'
        f"<style>text{{font-family:{_FONTS}!important}}</style>"
    )
    svg = opening + re.split("<svg[^>]*>", text.getvalue(), maxsplit=1)[1]
    svg = re.sub(r'<path d="[^"]*"', lambda path: _FINE_DIGITS.sub("", path[0]), svg)
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    size = round(width), round(height)
    return Picture(chart.name, chart.title, chart.caption, chart.topic, source, size)


def _fix_ticks(figure: Figure) -> None:
    """Work the ticks out once. Matplotlib would do so some ten times, with those out of sight."""
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            low, high = sorted(axis.get_view_interval())
            slack = 1e-9 * (high - low)
            ticks = np.asarray(axis.get_majorticklocs())
            texts = np.array(axis.get_major_formatter().format_ticks(list(ticks)), object)
            seen = (ticks >= low - slack) & (ticks <= high + slack)
            axis.set_major_locator(FixedLocator(ticks[seen].tolist()))
            axis.set_major_formatter(FixedFormatter(texts[seen].tolist()))
