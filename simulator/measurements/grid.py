"""A file's cells as text, before anything is known of their meaning."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from simulator.arrays import Ints

SAMPLE_ROWS = 400  # filled rows from which separator and layout are judged


@dataclass(frozen=True)
class Grid:
    """Ragged rows in one flat array: a million small lists would keep the collector busy."""

    cells: NDArray[np.object_]  # ends with one spare empty cell
    starts: Ints
    widths: Ints
    numbers: Ints  # of the rows, from 1
    separator: str | None  # None for a worksheet

    def __len__(self) -> int:
        return len(self.starts)

    def row(self, index: int) -> list[str]:
        start = self.starts[index]
        return [cell.strip() for cell in self.cells[start : start + self.widths[index]]]

    def column(self, position: int, indices: Ints) -> list[str]:
        """One column of these rows. A row too short for it gives an empty cell."""
        where = np.where(self.widths[indices] > position, self.starts[indices] + position, -1)
        return list(map(str.strip, self.cells[where].tolist()))

    def sample(self) -> dict[int, list[str]]:
        """The first rows that hold anything, by index."""
        rows = ((index, self.row(index)) for index in map(int, np.flatnonzero(self.widths)))
        return dict(islice(((index, row) for index, row in rows if any(row)), SAMPLE_ROWS))


def grid_of(rows: Iterable[Sequence[str]], separator: str | None) -> Grid:
    """A grid of rows numbered from 1."""
    cells: list[str] = []
    lengths = []
    for row in rows:
        cells += row
        lengths.append(len(row))
    cells.append("")
    widths = np.array(lengths, dtype=np.int64)
    return Grid(
        np.fromiter(cells, object, len(cells)),
        np.cumsum(widths) - widths,
        widths,
        np.arange(1, len(widths) + 1),
        separator,
    )


def cell_at(row: Sequence[str], position: int) -> str:
    """A cell of a row that may be too short to have it."""
    return row[position] if position < len(row) else ""
