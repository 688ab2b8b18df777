"""`new`."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from analysis.drafting.draft import make_draft
from analysis.drafting.interview import Ask, Interview, checked_names, checked_pair, checked_unit
from analysis.drafting.parts import Part
from analysis.drafting.text import command, scenario_text
from analysis.storage.files import writing
from binmate._api.loading import FilePath
from simulator.ceilings import MAX_COMPONENTS
from simulator.errors import InputError
from simulator.measurements import NoSuchColumn
from simulator.scenario.schema import build


@dataclass(frozen=True)
class NewScenario:
    """A scenario file that `new` has written. It serves wherever a path does."""

    path: Path
    notes: list[str]  # what was read, and what was assumed

    @property
    def next_command(self) -> str:
        return command("plan", self.path)

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"scenario": str(self.path), "next": self.next_command, "notes": self.notes}


def new(
    files: Mapping[str, FilePath],
    *,
    tolerance: Mapping[str, Sequence[float]] | None = None,
    subtract: str | Sequence[str] = (),
    limits: Sequence[float] | None = None,
    unit: str | None = None,
    column: str | Mapping[str, str | Sequence[str]] | None = None,
    sheet: Mapping[str, str] | None = None,
    where: Mapping[str, Mapping[str, str]] | None = None,
    rows: Mapping[str, Sequence[int]] | None = None,
    id: Mapping[str, str] | None = None,
    out: FilePath = "scenario.toml",
    ask: Ask | None = None,
) -> NewScenario:
    """Write a commented scenario from a measurement file for each component, by name.

    A `tolerance` is the smallest and the largest size; without one, the file must state it. The
    stack-up is the sum of the sizes, less those named in `subtract`. `column`, `sheet`, `where`,
    `rows` and `id` are the keys of each component's stock; one `column` serves every file that has
    it. `ask`, such as `input`, is given a question wherever the files and the arguments leave one.
    """
    path, names = Path(out), list(files)
    _refuse_taken(path)
    if not 2 <= len(names) <= MAX_COMPONENTS:
        raise InputError(
            f"An assembly has 2 to {MAX_COMPONENTS} components, not {len(names)}. Give a file for "
            "each, as in: binmate new bore=bores.csv shaft=shafts.csv"
        )
    unit = unit and checked_unit(unit)
    shared_column, columns = (column, None) if isinstance(column, str) else (None, column)
    by_key = {"column": columns, "sheet": sheet, "where": where, "rows": rows, "id": id}
    for key, given in (by_key | {"tolerance": tolerance}).items():
        checked_names(list(given or ()), names, key)
    parts = []
    for name in names:
        keys = {key: given[name] for key, given in by_key.items() if given and name in given}
        sizes = (tolerance or {}).get(name)
        own = None if sizes is None else checked_pair(sizes, f"The tolerance of {name}")
        parts.append(Part(name, Path(files[name]), keys, own))
    if shared_column is not None:
        parts = _with_column(parts, shared_column)

    draft = make_draft(
        parts,
        checked_names([subtract] if isinstance(subtract, str) else subtract, names, "subtract"),
        None if limits is None else checked_pair(limits, "The limits", one_sided=True),
        unit,
        Interview(ask),
    )
    text, notes = scenario_text(draft, path)
    build(tomllib.loads(text), path, str(path), ())
    _create(path, text)
    return NewScenario(path, notes)


def _with_column(parts: list[Part], column: str) -> list[Part]:
    """The column is for the files that have it. If none has, each will say what it has instead."""

    def has_it(part: Part) -> bool:
        try:
            part.read(None)
        except InputError as error:
            return not isinstance(error, NoSuchColumn)
        return True

    named = [replace(part, keys={"column": column, **part.keys}) for part in parts]
    chosen = [own if has_it(own) else part for own, part in zip(named, parts, strict=True)]
    return named if chosen == parts else chosen


def _refuse_taken(path: Path) -> None:
    if os.path.lexists(path):
        raise InputError(f"{path} is there already. Name another file with --out FILE.")


def _create(path: Path, text: str) -> None:
    """Write a file whole or not at all, and never over another."""
    try:
        content = text.encode()
    except UnicodeEncodeError:
        raise InputError("A name has bytes that are no text, and that TOML cannot hold.") from None
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)
        except FileExistsError:  # since the first look, and while questions were being answered
            _refuse_taken(path)
            raise
        try:
            path.write_bytes(content)
        except OSError:
            with suppress(OSError):
                path.unlink()
            raise
