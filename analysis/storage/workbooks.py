"""Tables as an Excel workbook: text stays text, and numbers stay numbers."""

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from analysis.storage.files import numbered
from analysis.storage.spreadsheets import Table, blocks

LAST_ROW = 1_048_576  # of an Excel sheet
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel shows _x0041_ as A


def write_xlsx(path: Path, tables: Mapping[str, Table]) -> None:
    """A table that is too long for one sheet goes on in TITLE-2, TITLE-3 and so on."""
    book, packed = Workbook(write_only=True), io.BytesIO()
    try:
        for title, table in tables.items():
            _add_sheets(book, title, table)
        for sheet in book.worksheets:
            sheet.close()
    except OSError:
        # Each sheet streams to a temporary file. Left open, it would fail again, and noisily.
        for sheet in (own for own in book.worksheets if not own.closed):
            with suppress(OSError, StopIteration, ValueError):
                sheet.close()
        raise
    book.save(packed)
    path.write_bytes(packed.getbuffer())


def _add_sheets(book: Workbook, title: str, table: Table) -> None:
    sheets = (_headed_sheet(book, name, table) for name in numbered(title))
    sheet, filled = next(sheets), 1
    for row in _rows(table):
        if filled == LAST_ROW:
            sheet, filled = next(sheets), 1
        sheet.append([_cell(sheet, value) for value in row])
        filled += 1


def _headed_sheet(book: Workbook, title: str, table: Table) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, header in enumerate(table, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(header) + 3, 12)
    headers = [_cell(sheet, header) for header in table]
    for cell in headers:
        cell.font = Font(bold=True)
    sheet.append(headers)
    return sheet


def _rows(table: Table) -> Iterator[tuple[Any, ...]]:
    for columns in blocks(table):
        yield from zip(*(column.tolist() for column in columns), strict=True)


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return value if value == value else None
    cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_XML.sub("\ufffd", value)))
    cell.data_type = "s"  # openpyxl would take "=..." for a formula, and "#N/A" for an error
    return cell
