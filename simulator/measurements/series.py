"""What every file format boils down to: one column of cells that are still text."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from simulator.arrays import Ints
from simulator.errors import InputError

Asker = Literal["fit", "stock", "empirical"]


@dataclass(frozen=True)
class Request:
    """The columns that the user asked for."""

    source: str
    column: str | None
    id_column: str | None
    with_ids: bool
    where: Mapping[str, str]
    rows: tuple[int, int] | None


@dataclass(frozen=True)
class Series:
    """The chosen column, without the rows that hold no reading."""

    name: str
    cells: list[str]
    rows: Ints
    unit: str | None = None  # as the file states it outside the cells
    limits: tuple[float, float] | None = None
    ids: list[str] | None = None
    id_column: str | None = None
    marks: str = ""  # the decimal marks that the rest of the file points to
    skipped: tuple[tuple[int, str], ...] = ()
    notes: tuple[str, ...] = ()


def row_error(source: str, row: int, message: str) -> InputError:
    """An error that points at a row."""
    return InputError(f"{source}, row {row}: {message}")


def quote(cell: str) -> str:
    """A cell as a message shows it: short, on one line and free of control codes."""
    text = "".join(char if char.isprintable() else " " for char in cell[:60])
    return f'"{text}{"..." * (len(cell) > 60)}"'
