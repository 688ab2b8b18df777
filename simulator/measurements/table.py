"""A grid of cells to the series that the user asked for."""

import re

import numpy as np

from simulator.arrays import Ints
from simulator.errors import InputError
from simulator.measurements import columns, words
from simulator.measurements.formulas import unprotect
from simulator.measurements.grid import Grid
from simulator.measurements.layout import Column, Layout, find_layout
from simulator.measurements.lengths import any_unit, split_unit
from simulator.measurements.numerals import proven_mark
from simulator.measurements.ragged import refuse_long_rows, refuse_short_rows
from simulator.measurements.series import Request, Series, quote, row_error
from simulator.measurements.summaries import refuse_summary_rows

_MOST_COLUMNS = 16_384  # as in Excel
_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # how exporters make Excel keep leading zeros


def table_series(grid: Grid, request: Request) -> Series:
    """The readings of a table, with their ids if asked for."""
    source = request.source
    if len(grid) and grid.widths.max() > _MOST_COLUMNS:
        raise row_error(
            source,
            grid.numbers[grid.widths.argmax()],
            f"more than the limit of {_MOST_COLUMNS:,} columns. Put each part in a row of its own.",
        )
    sample = grid.sample()
    if not sample:
        raise InputError(f"{source}: there are no filled cells. Export the measurements again.")
    layout = find_layout(sample)
    # A cell cut in two makes a column of its own, so this comes before the choice of column too.
    records = [
        index for index, row in sample.items() if index >= layout.start and row[0][:1] != "#"
    ]
    refuse_long_rows(grid, layout, np.array(records, dtype=np.int64), source)
    if request.column is None:
        value = columns.value_column(layout.columns, request.id_column, source)
    else:
        found = columns.named(layout.columns, request.column, source)
        value = columns.only(found, request.column, source)

    _refuse_word_for_first_reading(grid, layout, request)

    indices = np.arange(layout.start, len(grid))
    if request.rows:
        indices = indices[
            np.isin(grid.numbers[indices], range(request.rows[0], request.rows[1] + 1))
        ]
    for name, text in request.where.items():
        key = columns.only(columns.named(layout.columns, name, source), name, source)
        indices = indices[np.array(grid.column(key.position, indices)) == text]
    cells = grid.column(value.position, indices)
    reasons = _rows_without_reading(grid, layout, indices, cells)
    if reasons:
        indices = np.setdiff1d(indices, list(reasons), assume_unique=True)
        cells = grid.column(value.position, indices)
    if not cells and any(index >= layout.start for index in sample):
        raise InputError(f"{source}: column {quote(value.name)} is empty. Name another column.")
    refuse_summary_rows(grid, layout, value, indices, cells, source)
    refuse_long_rows(grid, layout, indices, source)
    refuse_short_rows(grid, layout, indices, source)

    for index in range(min(layout.start, len(grid))):
        if index != layout.header:
            reasons[index] = "title or header" if index in sample else "empty"
    ids, notes = None, []
    if request.with_ids:
        ids = columns.id_column(layout.columns, value, request.id_column, source)
        if ids is None and len(layout.columns) > 1:
            notes.append("No one column stands out as the ids; name it if there is one.")
    return Series(
        value.name,
        cells,
        grid.numbers[indices],
        unit=_stated_unit(grid, layout, value, indices, source),
        limits=value.limits,
        ids=_ids(grid, ids, indices) if ids else None,
        id_column=ids.name if ids else None,
        marks=_marks(grid, layout, value),
        skipped=tuple((int(grid.numbers[index]), reasons[index]) for index in sorted(reasons)),
        notes=tuple(notes),
    )


def _refuse_word_for_first_reading(grid: Grid, layout: Layout, request: Request) -> None:
    """In a single column, a word under the asked-for name has been taken for the header."""
    if len(layout.columns) > 1 or request.column is None or layout.header is None:
        return
    name, *above = (words.fold(split_unit(label)[0]) for label in layout.columns[0].labels)
    wanted = words.fold(split_unit(request.column)[0])
    if wanted != name and wanted in above:
        raise row_error(
            request.source,
            grid.numbers[layout.header],
            f"{quote(layout.columns[0].labels[0])} in column {quote(request.column)} is not a "
            "number. Correct it or delete the row.",
        )


def _rows_without_reading(
    grid: Grid, layout: Layout, indices: Ints, cells: list[str]
) -> dict[int, str]:
    """Why each row that holds no reading can be skipped. Other odd rows are left to be refused."""
    header = None if layout.header is None else grid.row(layout.header)
    odd = np.flatnonzero([not cell[-1:].isdigit() or cell[0] == "#" for cell in cells])
    remarks = np.flatnonzero([cell[:2] == "# " for cell in grid.cells[grid.starts[indices]]])
    reasons = {}
    for offset in np.union1d(odd, remarks).tolist():
        index = layout.start + offset
        row = grid.row(index)
        if not any(row):
            reasons[index] = "empty"
        elif row[0].startswith("# ") and not row[0][2:].isdigit():
            reasons[index] = "comment"
        elif not cells[offset]:
            reasons[index] = "no reading"
        elif row == header:
            reasons[index] = "repeated header"
        elif all(words.RULE.fullmatch(cell[:200]) for cell in row if cell):
            reasons[index] = "rule"
    return reasons


def _stated_unit(
    grid: Grid, layout: Layout, value: Column, indices: Ints, source: str
) -> str | None:
    """The unit in the header, or in a column of units."""
    unit = value.unit
    alone = layout.measured_columns() <= 1
    for column in layout.columns:
        if not words.UNIT.fullmatch(column.name):
            continue
        if not alone and column.position != value.position + 1:
            continue
        cells = grid.column(column.position, indices)
        for cell in dict.fromkeys(cells):
            stated = any_unit(cell)
            if unit and stated and stated != unit:
                raise row_error(
                    source,
                    grid.numbers[indices[cells.index(cell)]],
                    f"this reading is in {stated}, but the column is in {unit}. "
                    "Use one unit in the whole column.",
                )
            unit = unit or stated
    return unit


def _marks(grid: Grid, layout: Layout, value: Column) -> str:
    """The decimal marks that the other columns prove, or that the format implies."""
    if grid.separator is None:
        return "" if any("," in cell for cell in value.sample) else "."
    cells = {cell for column in layout.columns if column is not value for cell in column.sample}
    marks = "".join(set(map(proven_mark, cells)))
    if grid.separator == ",":
        # A quoted "1,234" is also how an English spreadsheet writes thousands.
        return marks if "," in marks and "," in "".join(value.sample) else "."
    return marks or (".," if grid.separator == ";" else "")


def _ids(grid: Grid, column: Column, indices: Ints) -> list[str]:
    ids = grid.column(column.position, indices)
    joined = "".join(ids)
    if grid.separator is None or not ("'" in joined or '="' in joined):
        return ids
    return [_unprotect(text) for text in ids]


def _unprotect(text: str) -> str:
    """An id without the apostrophe that keeps a spreadsheet from running it as a formula."""
    if match := _EXCEL_TEXT.fullmatch(text):
        return match[1]
    return unprotect(text)
