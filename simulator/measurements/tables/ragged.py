"""Rows with too many or too few cells, whose readings may stand in the wrong column."""

import numpy as np

from simulator.arrays import Ints
from simulator.errors import InputError
from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.files.grid import Grid
from simulator.measurements.files.separators import SPACES
from simulator.measurements.request import row_error
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.layout import Layout

_MOST_COLUMNS = 16_384  # as in Excel


def is_comment(row: list[str]) -> bool:
    return row[0].startswith("# ") and not row[0][2:].isdigit()


def refuse_too_wide(grid: Grid, source: str) -> Grid:
    if grid.widths.max() > _MOST_COLUMNS:
        raise row_error(
            source,
            grid.numbers[grid.widths.argmax()],
            f"more than the limit of {_MOST_COLUMNS:,} columns. Put each part in a row of its own.",
        )
    return grid


def refuse_shifted_rows(
    grid: Grid, indices: Ints, layout: Layout, separator: str | None, source: str
) -> None:
    """A row with more cells than the header may have had one cut in two, as at a decimal comma."""
    if separator is None:
        return
    widths, usual = grid.widths[indices], layout.usual_width
    if separator == SPACES:
        for number, row in grid.filled(indices[widths != usual]):
            if any(map(numeral, row)) and not words.SUMMARY.fullmatch(row[0]):
                raise _unplaced(number, len(row), usual, source)
    width = layout.header_width or usual
    if width == 1 and separator != ",":  # a title, not a header
        width = usual
    suspects = widths > width
    if separator != "," or usual > width:  # spare a separator at the end of every line
        suspects &= (widths > width + 1) | (grid.cells[grid.starts[indices] + widths - 1] != "")
    for number, row in grid.filled(indices[np.flatnonzero(suspects)]):
        pushed = separator == "," and len(row) > usual and row[width - 1].isdigit()
        if (any(row[width:]) or pushed) and any(map(numeral, row)) and not is_comment(row):
            raise row_error(
                source,
                number,
                f"{len(row)} cells where the table has {width} column{'s' * (width > 1)}. If a "
                "decimal comma or a separator inside a cell is the cause, put the cell in "
                "quotation marks; otherwise give every column a name.",
            )


def _unplaced(row: int, cells: int, usual: int, source: str) -> InputError:
    return row_error(
        source,
        row,
        f"{cells} cell{'s' * (cells > 1)} where other rows have {usual}, and spaces do not show "
        "which column each is in. Complete or delete the row, leave it out with rows, or save "
        "the file as CSV.",
    )


def refuse_short_rows(grid: Grid, indices: Ints, layout: Layout, last: Column, source: str) -> None:
    """Where a row has too few cells for all its readings, there is no telling which is missing."""
    # A last column without numbers holds remarks, which rows may leave off.
    needed = min(layout.usual_width, last.position + bool(last.numbers))
    short = indices[grid.widths[indices] < needed]
    if short.size:
        raise row_error(
            source,
            grid.numbers[short[0]],
            f"{grid.widths[short[0]]} cells where other rows have {needed}, so the reading may be "
            "in the wrong column. Complete or delete the row.",
        )
