"""The report: one HTML file that needs no network, with its figures also saved beside it."""

import base64
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2

from analysis.plain_text import printable
from analysis.report.figures.canvas import Chart, save, styled
from analysis.report.story.parts import Story
from analysis.storage.files import write_atomically, writing
from analysis.storage.manifest import Manifest

_ROWS = 2_000


def write_report(
    folder: Path, manifest: Manifest, story: Story, notes: list[str], charts: Iterable[Chart]
) -> Path:
    """`charts` must be lazy, so that they are drawn in the report's style."""
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=_clean,
    )
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    with writing(folder):
        (folder / "figures").mkdir(parents=True, exist_ok=True)
        with styled():
            figures = [
                (
                    chart.title,
                    chart.caption,
                    base64.b64encode(save(chart, folder / "figures")).decode(),
                )
                for chart in charts
            ]
        page = template.render(
            manifest=manifest, story=story, notes=notes, figures=figures, most_rows=_ROWS
        )
        with write_atomically(folder / "report.html") as path:
            path.write_text(page, encoding="utf-8")
    return folder / "report.html"


def _clean(value: Any) -> Any:
    return printable(value) if type(value) is str else value
