"""A text file to a grid of cells."""

import csv
import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from simulator.measurements import aligned, separators
from simulator.measurements.grid import SAMPLE_ROWS, Grid, grid_of
from simulator.measurements.numerals import numeral
from simulator.measurements.series import row_error

_EXCEL_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;]*(?=\n)', re.IGNORECASE)


def text_grid(text: str, unit: str | None, source: str) -> Grid:
    """Split text that is not blank into cells, by the separator that it declares or shows."""
    if hint := _EXCEL_HINT.match(text):
        return _delimited(text[hint.end() :], hint[1], source)
    lines = io.StringIO(text)
    filled = ((row, line.rstrip("\n")) for row, line in enumerate(lines, 1) if line.strip())
    sample = dict(islice(filled, SAMPLE_ROWS))
    separator = separators.detect(sample, unit, source)
    if separator == separators.SPACES:
        return grid_of(aligned.split_lines(text.removesuffix("\n").split("\n"), source), separator)
    return _delimited(text, separator, source)


def _delimited(text: str, separator: str, source: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        grid = grid_of(reader, separator)
    except csv.Error:
        raise row_error(
            source,
            reader.line_num,
            "a cell here is far too long. Look for a quotation mark above that is never closed.",
        ) from None
    return grid if reader.line_num == len(grid) else _with_line_breaks(grid, separator, source)


def _with_line_breaks(grid: Grid, separator: str, source: str) -> Grid:
    """Number the rows by line, and refuse a stray quotation mark that has swallowed rows."""
    extra = np.zeros(len(grid) + 1, dtype=np.int64)
    for position in [position for position, cell in enumerate(grid.cells) if "\n" in cell]:
        index = np.searchsorted(grid.starts, position, side="right") - 1
        lines = grid.cells[position].split("\n")[1:]
        for cells in (line.split(separator) for line in lines):
            if len(cells) >= grid.widths[index] and any(map(numeral, cells)):
                raise row_error(
                    source,
                    index + 1 + extra.sum(),
                    "a quotation mark opens here and takes in the rows below. Close or delete it.",
                )
        extra[index + 1] += len(lines)
    return replace(grid, numbers=grid.numbers + np.cumsum(extra)[:-1])
