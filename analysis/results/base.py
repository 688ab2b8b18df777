"""What the results of all commands have in common."""

import io
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console, ConsoleOptions, RenderResult

from analysis.plain_text import encodable
from analysis.report.story.parts import Story
from analysis.report.story.terminal import render
from analysis.storage.manifest import Manifest
from simulator.deferred import Deferred
from simulator.outcomes.records import Outline, Replay

if TYPE_CHECKING:
    from analysis.report import page
    from analysis.report.figures.canvas import Chart
else:
    page = Deferred("analysis.report.page")


class Printable(ABC):
    """A result that `print` shows as the command line does."""

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def notes(self) -> list[str]: ...

    @property
    @abstractmethod
    def _story(self) -> Story: ...

    @abstractmethod
    def _charts(self) -> "Iterator[Chart]": ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    @property
    def findings(self) -> list[str]:
        """The result in plain sentences, the verdict first."""
        story = self._story
        return [own.text for own in (story.verdict, *story.findings)]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        return render(self.name, self._story)

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        return page.notebook_html(self.name, self._story, self._charts())

    def __str__(self) -> str:
        text = io.StringIO()
        Console(file=text, width=100, color_system=None, force_jupyter=False).print(self)
        lines = (line.rstrip() for line in text.getvalue().splitlines())
        return encodable("\n".join(lines), sys.stdout)  # or `print` could fail

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.name!r}>"


class StoredResult(Printable):
    def __init__(self, manifest: Manifest, folder: Path | None):
        self._manifest = manifest
        self._outline = manifest.designs[0].outline
        self.folder = folder  # where the results were written, if anywhere

    @property
    def name(self) -> str:
        return self._manifest.name

    @property
    def unit(self) -> str:
        """The unit of every length in these results."""
        return self._outline.unit

    @property
    def seed(self) -> int:
        return self._manifest.seed

    @property
    def scenario_toml(self) -> str:
        """The scenario exactly as it was run, defaults included."""
        return self._manifest.scenario_toml

    @property
    def notes(self) -> list[str]:
        """What was read from files, and anything that the reader should be warned of."""
        own = (note for design in self._manifest.designs for note in design.outline.notes)
        return list(dict.fromkeys([*own, *self._manifest.notes]))

    def write_report(self, folder: str | Path) -> Path:
        """Write report.html and figures/ into a folder, in place of any that are there."""
        note = (
            f"Seed {self.seed}, binmate {self._manifest.package_version}. This is the scenario "
            "exactly as it was used, defaults included."
        )
        listing = page.Listing("Scenario", note, self.scenario_toml)
        return page.write_report(
            Path(folder), self.name, self._story, self._charts(), listing, self._replay()
        )

    def _replay(self) -> tuple[Outline, Replay] | None:
        return None
