"""A sheet of an xlsx workbook to a grid of cells.

openpyxl is slower than calamine, but it streams, and it shows error cells and number formats:
without those, #DIV/0! would pass for an empty cell and the id 007 for 7.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from simulator import ceilings
from simulator.errors import InputError
from simulator.measurements import words
from simulator.measurements.grid import Grid, grid_of
from simulator.measurements.numerals import numeral
from simulator.measurements.series import quote

_MOST_ROWS = 1_048_576  # Excel's own limit
_MOST_CELLS = 50_000_000
_UNSAVED_FORMULA = re.compile(rb"(?:</f>|<f [^<>]*/>)(?:<v ?/>|<v></v>)?</c>")


def sheet_grid(data: bytes, sheet: str | None, source: str) -> tuple[Grid, str]:
    """The cells of the named sheet, or of the only one with numbers; and that sheet's name."""
    try:
        unsaved_formulas = _inspect_archive(data, source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no readings
            with closing(_open(data, values=True)) as book:
                grid, name = _choose(book.worksheets, sheet, source)
            if unsaved_formulas:
                with closing(_open(data, values=False)) as book:
                    _show_formulas(grid, book[name], source)
        return grid, name
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or openpyxl
        raise InputError(
            f"{source}: this is not a readable xlsx workbook. "
            "Open it in a spreadsheet program and save it again as xlsx or CSV."
        ) from error


def _open(data: bytes, values: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=values, keep_links=False
    )


def _inspect_archive(data: bytes, source: str) -> bool:
    """Refuse a workbook that unpacks too far. True if it has formulas without a stored result."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        size = sum(entry.file_size for entry in archive.infolist())
        if size > ceilings.MAX_FILE_BYTES:
            raise InputError(
                f"{source}: the workbook unpacks to {size / 1e6:,.0f} MB, past the limit of "
                f"{ceilings.MAX_FILE_BYTES / 1e6:g} MB. Save the sheet you need as CSV."
            )
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(_UNSAVED_FORMULA.search(archive.read(name)) for name in sheets)


def _choose(sheets: list[Any], wanted: str | None, source: str) -> tuple[Grid, str]:
    names = ", ".join(quote(sheet.title) for sheet in sheets)
    if wanted is not None:
        found = [sheet for sheet in sheets if words.fold(sheet.title) == words.fold(wanted)]
        if not found and wanted.isdecimal() and len(wanted) < 5 and int(wanted):
            found = sheets[int(wanted) - 1 : int(wanted)]
        if not found:
            raise InputError(f"{source}: there is no sheet {quote(wanted)}. Choose from: {names}.")
    else:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        found = visible
        if len(visible) > 1:
            found = [sheet for sheet in visible if _has_numbers(sheet, source)] or visible[:1]
        if len(found) > 1:
            names = ", ".join(quote(sheet.title) for sheet in found)
            raise InputError(f"{source}: several sheets hold numbers. Name the sheet: {names}.")
    return grid_of(_rows(found[0], source), None), found[0].title


def _has_numbers(sheet: Any, source: str) -> bool:
    return any(any(map(numeral, row)) for row in _rows(sheet, source))


def _rows(sheet: Any, source: str) -> Iterator[list[str]]:
    too_large = InputError(
        f"{source}: sheet {quote(sheet.title)} spans more than the limit of {_MOST_ROWS:,} rows or "
        f"{_MOST_CELLS:,} cells. Copy the measurements to a new workbook, or save them as CSV."
    )
    if (sheet.max_row or 0) * (sheet.max_column or 0) > _MOST_CELLS:
        raise too_large
    sheet.reset_dimensions()  # some exporters claim too few rows, and the rest would be lost
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if number > _MOST_ROWS or cells > _MOST_CELLS:
            raise too_large
        yield [_text(cell) for cell in row]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if value % 1:
        return f"{value:.15g}"  # the digits that Excel keeps
    pattern = cell.number_format or ""
    return f"{value:0{len(pattern)}.0f}" if set(pattern) == {"0"} else f"{value:.0f}"


def _show_formulas(grid: Grid, sheet: Any, source: str) -> None:
    """Put each formula that has no stored result into its cell, lest it pass for an empty one."""
    for start, row in zip(grid.starts, _rows(sheet, source), strict=True):
        for position, text in enumerate(row, start):
            if text.startswith("=") and not grid.cells[position]:
                grid.cells[position] = text
