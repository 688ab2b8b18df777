"""Rows with too many or too few cells, whose readings may stand in the wrong column."""

import numpy as np

from simulator.arrays import Ints
from simulator.measurements.grid import Grid
from simulator.measurements.layout import Layout
from simulator.measurements.numerals import numeral
from simulator.measurements.series import row_error


def refuse_long_rows(grid: Grid, layout: Layout, indices: Ints, source: str) -> None:
    """A row with more cells than the header may have had one cut in two, as at a decimal comma."""
    if grid.separator is None or not indices.size:
        return
    widths = grid.widths[indices]
    usual = int(np.bincount(widths).argmax())
    width = layout.width or usual
    if width == 1 and grid.separator != ",":  # a title, not a header
        width = usual
    suspects = widths > width
    if grid.separator != "," or usual > width:  # spare a separator at the end of every line
        suspects &= (widths > width + 1) | (grid.cells[grid.starts[indices] + widths - 1] != "")
    for index in indices[suspects]:
        row = grid.row(index)
        pushed = grid.separator == "," and len(row) > usual and row[width - 1].isdigit()
        if (any(row[width:]) or pushed) and any(map(numeral, row)):
            raise row_error(
                source,
                grid.numbers[index],
                f"{len(row)} cells where the table has {width} column{'s' * (width > 1)}. If a "
                "decimal comma or a separator inside a cell is the cause, put the cell in "
                "quotation marks; otherwise give every column a name.",
            )


def refuse_short_rows(grid: Grid, layout: Layout, indices: Ints, source: str) -> None:
    """Where a row has too few cells for all its readings, there is no telling which is missing."""
    if grid.separator is None or not indices.size or layout.measured_columns() < 2:
        return
    widths = grid.widths[indices]
    needed = min(int(np.bincount(widths).argmax()), layout.columns[-1].position + 1)
    if not any(map(numeral, layout.columns[-1].sample)):  # a remark, which rows may leave off
        needed = min(needed, layout.columns[-1].position)
    short = indices[widths < needed]
    if short.size:
        raise row_error(
            source,
            grid.numbers[short[0]],
            f"{grid.widths[short[0]]} cells where other rows have {needed}, so the reading may be "
            "in the wrong column. Complete or delete the row.",
        )
