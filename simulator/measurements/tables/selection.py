"""The rows of a table that `rows` and `where` choose."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from simulator.arrays import Ints
from simulator.errors import InputError, suggest
from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.files.grid import SAMPLE_ROWS, Blocks, Grid, Rows, cell_at
from simulator.measurements.formulas import unprotect
from simulator.measurements.request import ANY, Request, listing, quote
from simulator.measurements.tables import columns, ragged
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.layout import Layout

_MOST_NAMED = 1000


@dataclass(frozen=True)
class Selection:
    blocks: Blocks
    layout: Layout
    request: Request
    conditions: Mapping[int, str]  # what the cell at each position must hold
    sample: Rows  # the first chosen rows
    columns: tuple[Column, ...]  # with their cells in those rows
    passed_over: set[str]  # some cells that have failed a condition so far

    def __iter__(self) -> Iterator[tuple[Grid, Ints]]:
        """Each block, and the indices of its chosen rows."""
        last = self.request.rows[1] if self.request.rows else np.inf
        for grid in self.blocks:
            if grid.numbers[0] > last:
                return
            indices = np.flatnonzero((grid.numbers >= self.layout.start) & (grid.numbers <= last))
            # A cell cut in two shifts those that `where` looks at, so this comes first.
            ragged.refuse_shifted_rows(
                grid, indices, self.layout, self.blocks.separator, self.request.source
            )
            for position, wanted in self.conditions.items():
                cells = grid.take([position], indices)
                verdicts = {cell: holds(cell, wanted) for cell in set(cells)}
                if len(self.passed_over) < _MOST_NAMED:
                    self.passed_over.update(cell for cell in verdicts if not verdicts[cell])
                indices = indices[np.fromiter(map(verdicts.get, cells), bool, len(cells))]
            yield grid, indices

    def near_misses(self) -> list[str]:
        """A note on cells that `where` left out, and that may be slips for what it asks for."""
        near = [
            cell
            for cell in sorted(self.passed_over)
            for wanted in self.conditions.values()
            if _letters(cell) == _letters(wanted) and not numeral(cell)
        ]
        return [f"Left out the rows with {listing(map(quote, near))}."] if near else []

    def filled(self) -> Iterator[tuple[int, list[str]]]:
        """The chosen rows, without comments and repeats of the header."""
        for grid, indices in self:
            for number, row in grid.filled(indices):
                if row not in self.layout.repeatable and not ragged.is_comment(row):
                    yield number, row


def select(blocks: Blocks, layout: Layout, request: Request) -> Selection:
    conditions = {}
    for name, wanted in request.where.items():
        found = columns.named(layout.columns, name, request.source)
        position = columns.only(found, name, request.source).position
        if wanted != ANY:
            conditions[position] = wanted
    table = Selection(blocks, layout, request, conditions, {}, (), set())
    sample = dict(islice(table.filled(), SAMPLE_ROWS))
    if conditions and not sample:
        _refuse_no_match(table)

    def sampled(column: Column) -> Column:
        cells = (cell_at(row, column.position) for row in sample.values())
        return replace(column, sample=tuple(filter(None, cells)))

    return replace(table, sample=sample, columns=tuple(map(sampled, layout.columns)))


def holds(cell: str, wanted: str) -> bool:
    """Whether a cell holds this text, or this number, however it is spelled."""
    if words.fold(wanted) in (words.fold(cell), words.fold(unprotect(cell))):
        return True
    first, second = numeral(cell), numeral(wanted)
    if first is None or second is None or first.value != second.value:
        return False
    # 20.000 is 20 and 1,5 is 1.5. But 1.1 and 1.10 are two items of a drawing, and 007 is not 7.
    if first.value % 1:
        return first.decimals == second.decimals
    return first.decimals + second.decimals > 0


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, words.fold(text)))


def _refuse_no_match(table: Selection) -> None:
    """Name the condition that leaves no row. A table without rows is no fault of `where`."""
    met: dict[int, str] = {}
    for position, wanted in table.conditions.items():
        rows = replace(table, conditions=met).filled()
        cells = dict.fromkeys(cell_at(row, position) for _, row in islice(rows, 100_000))
        if cells and not any(holds(cell, wanted) for cell in cells):
            name = next(own.name for own in table.layout.columns if own.position == position)
            raise no_match(name, wanted, list(filter(None, cells)), table.request.source)
        met = met | {position: wanted}


def no_match(name: str, wanted: str, cells: list[str], source: str) -> InputError:
    hint = suggest(wanted, cells[:1000])
    return InputError(
        f"{source}: no row has {quote(wanted)} in {quote(name)}. "
        + f"{hint} " * hint.startswith("Did")
        + f"It holds {listing(map(quote, cells)) or 'nothing'}."
    )
