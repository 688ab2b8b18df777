"""The report: one HTML file that needs no network. A notebook shows the same, in short."""

import base64
import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import cycle
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from analysis.plain_text import printable, short_lists
from analysis.report.figures.canvas import Chart, styled
from analysis.report.figures.saving import Picture, save
from analysis.report.replay.player import replay_html
from analysis.report.story.parts import Finding, Story
from analysis.storage.files import drafting, writing
from simulator.outcomes.records import Outline, Replay
from simulator.version import __version__

_HERE = Path(__file__).parent
_ROWS, _NOTEBOOK_ROWS = 2_000, 60
_SET_APART = re.compile(
    r"`([a-z][a-z_ ]*)`|(--[a-z][a-z-]*(?: [\w.]+=[\w.-]*\w)?)|(\d (?:µm|mm|in|h|min|s)\b)"
)


@dataclass(frozen=True)
class Listing:
    """TOML that closes the report."""

    title: str
    note: str
    text: str


@dataclass(frozen=True)
class _Layout:
    """Each finding beside its figure."""

    lead: tuple[str, str]  # the verdict's first sentence, and the rest
    main: Picture | None  # on the first screen
    beside: dict[str, list[Finding]]  # by the name of a figure, or "replay"
    loose: list[Finding]  # those that have no figure
    told: list[Picture]  # the other figures that get a section each, those with warnings first
    others: list[Picture]

    @classmethod
    def of(cls, story: Story, pictures: list[Picture], replay: bool) -> "_Layout":
        main = next((own for own in pictures if own.name == story.verdict.figure), None)
        main = main or next(iter(pictures), None)
        names = [own.name for own in pictures] + ["replay"] * replay
        beside = {name: [own for own in story.findings if own.figure == name] for name in names}
        rest = [own for own in pictures if own is not main]
        others = [own for own in rest if not beside[own.name] and own.name != "stackup"]
        others = others if len(others) > 1 else []  # one alone gets a section like the rest
        told = [own for own in rest if own not in others]
        first = re.split(r"(?<=\.) (?=[A-Z0-9\"])", story.verdict.text)[0]
        return cls(
            (first, story.verdict.text.removeprefix(first)),
            main,
            beside,
            [own for own in story.findings if own.figure not in names],
            sorted(told, key=lambda own: not any(found.warning for found in beside[own.name])),
            others,
        )


def write_report(
    folder: Path,
    name: str,
    story: Story,
    charts: Iterable[Chart],
    listing: Listing,
    replay: tuple[Outline, Replay] | None = None,
    figures: str = "figures",
) -> Path:
    """Write report.html, and the charts' files in the subfolder `figures`.

    `charts` must be lazy, so that they are drawn in the report's style.
    """
    script = _read("replay/replay.js")
    with writing(folder), drafting(folder) as draft:
        pictures = save_charts(charts, draft / figures)
        page = (
            _templates()
            .get_template("page.html")
            .render(
                name=name,
                story=story,
                layout=_Layout.of(story, pictures, bool(replay)),
                most_rows=_ROWS,
                listing=listing,
                version=__version__,
                styles=_read("report.css")
                + _read("page.css")
                + _read("replay/replay.css") * bool(replay),
                replay=replay and replay_html(_templates(), *replay),
                script=script,
                digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            )
        )
        (draft / "report.html").write_text(page, encoding="utf-8")
    return folder / "report.html"


def notebook_html(name: str, story: Story, charts: Iterable[Chart]) -> str:
    """A fragment with no script, whose styles reach nothing else."""
    layout = _Layout.of(story, save_charts(charts, None), replay=False)
    template = _templates().get_template("notebook.html")
    return template.render(
        name=name, story=story, layout=layout, most_rows=_NOTEBOOK_ROWS, styles=_read("report.css")
    )


def save_charts(charts: Iterable[Chart], folder: Path | None) -> list[Picture]:
    """Draw lazy `charts` in the report's style, and write their files if there is a folder."""
    if folder is not None:
        folder.mkdir(exist_ok=True)
    with styled():
        return [save(chart, folder) for chart in charts]


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=_clean,
    )
    templates.filters["prose"] = _prose
    templates.filters["short_lists"] = short_lists
    return templates


def _prose(text: str) -> Markup:
    """A sentence with keys and options as code, and no line break before a number's unit."""
    pieces = _SET_APART.split(printable(text))
    forms = cycle(("{}", "<code>{}</code>", "<code>{}</code>", '<span class="whole">{}</span>'))
    return Markup().join(
        Markup(form).format(own) for own, form in zip(pieces, forms, strict=False) if own
    )


def _read(name: str) -> Markup:
    return Markup((_HERE / name).read_text("utf-8"))


def _clean(value: Any) -> Any:
    return printable(value) if type(value) is str else value
