"""Rows of cells. They come a block at a time, so that a large file is never held as cells."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from simulator.arrays import Ints

SAMPLE_ROWS = 400  # filled rows from which separator and layout are judged
_BLOCK_CELLS = 4000  # larger blocks keep the garbage collector busy

Rows = dict[int, list[str]]  # filled rows by their number
_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Grid:
    """One block of ragged rows, in a flat array from which a column is quickly taken."""

    cells: NDArray[np.object_]  # ends with one spare empty cell
    starts: Ints
    widths: Ints
    numbers: Ints  # of the rows, from 1

    def row(self, index: int) -> list[str]:
        start = self.starts[index]
        return [cell.strip() for cell in self.cells[start : start + self.widths[index]]]

    def filled(self, indices: Iterable[int]) -> Iterator[tuple[int, list[str]]]:
        """The number and the cells of each of these rows that holds anything."""
        return ((int(self.numbers[at]), row) for at in indices if any(row := self.row(at)))

    def take(self, positions: Sequence[int], indices: Ints) -> list[str]:
        """These columns of these rows, row by row. A row that is too short gives empty cells."""
        widths, starts = self.widths[indices, None], self.starts[indices, None]
        places = np.where(widths > positions, starts + positions, -1)
        return list(map(str.strip, self.cells[places.ravel()].tolist()))


@dataclass(frozen=True)
class Blocks:
    """All the rows of a text file or a sheet. Each loop over them starts at the top."""

    read: Callable[[], Iterable[Grid]]
    separator: str | None  # None for a sheet

    def __iter__(self) -> Iterator[Grid]:
        return iter(self.read())


def grids_of(rows: Iterable[Sequence[str]]) -> Iterator[Grid]:
    """The rows in blocks, numbered from 1."""
    rows, first, count = iter(rows), 1, SAMPLE_ROWS // 4
    while block := list(islice(rows, count)):
        widths = np.fromiter(map(len, block), np.int64, len(block))
        cells = np.fromiter(chain(chain.from_iterable(block), [""]), object, widths.sum() + 1)
        yield Grid(cells, np.cumsum(widths) - widths, widths, np.arange(first, first + len(block)))
        first += len(block)
        count = min(4 * count, 20 + _BLOCK_CELLS // max(1, int(widths.max())))


def head_of(filled: Iterable[tuple[int, _Row]], rows: tuple[int, int] | None) -> dict[int, _Row]:
    """The rows that show a file's layout: the first of those wanted, and any header above them."""
    first, last = rows or (1, np.inf)
    top: dict[int, _Row] = {}
    just_above: deque[tuple[int, _Row]] = deque(maxlen=SAMPLE_ROWS // 10)
    wanted: dict[int, _Row] = {}
    for number, row in filled:
        if number > last or len(wanted) == SAMPLE_ROWS:
            break
        if number >= first:
            wanted[number] = row
        elif len(top) < SAMPLE_ROWS // 4:
            top[number] = row
        else:
            just_above.append((number, row))
    return top | dict(just_above) | wanted


def cell_at(row: Sequence[str], position: int) -> str:
    """A cell of a row that may be too short to have it."""
    return row[position] if position < len(row) else ""
