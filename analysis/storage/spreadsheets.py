"""Tables for spreadsheets: users' text never becomes a formula, and numbers stay numbers."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

# Text that a spreadsheet would run, or that already looks protected.
_RISKY = re.compile(r"'*[=+\-@\t\r]")
_RISKY_START = re.compile(r"\0['=+\-@\t\r]")
_ROWS_AT_ONCE = 20_000


def protect(text: str) -> str:
    """Text for a CSV cell. The measurement reader takes the apostrophe off again."""
    return f"'{text}" if _RISKY.match(text) else text


def unprotect(text: str) -> str:
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text


def csv_encoding(*columns: Any) -> str:
    """Excel needs a byte-order mark to read UTF-8. It trips other readers up, so ASCII has none."""
    return "utf-8" if all(map(_is_ascii, columns)) else "utf-8-sig"


def write_csv(path: Path, table: Mapping[str, Any]) -> None:
    with path.open("w", encoding=csv_encoding(list(table), *table.values()), newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(protect, table))
        for columns in _blocks(table):
            writer.writerows(zip(*map(_csv_cells, columns), strict=True))


def write_xlsx(path: Path, sheets: Mapping[str, Mapping[str, Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, font: Any = None) -> Any:
        if not isinstance(value, str):
            return value if value == value else None
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"  # openpyxl would take "=..." for a formula, and "#N/A" for an error
        if font:
            text.font = font
        return text

    book = Workbook(write_only=True)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, header in enumerate(table, 1):
            sheet.column_dimensions[get_column_letter(number)].width = max(len(header) + 3, 12)
        sheet.append([cell(sheet, header, Font(bold=True)) for header in table])
        for columns in _blocks(table):
            for row in zip(*(column.tolist() for column in columns), strict=True):
                sheet.append([cell(sheet, value) for value in row])
    book.save(path)


def _is_ascii(cells: Any) -> bool:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return True
    return all(map(str.isascii, map(str, cells)))


def _blocks(table: Mapping[str, Any]) -> Iterator[list[np.ndarray]]:
    columns = [c if isinstance(c, np.ndarray) else np.array(c, object) for c in table.values()]
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        yield [column[start : start + _ROWS_AT_ONCE] for column in columns]


def _csv_cells(column: np.ndarray) -> Sequence[Any]:
    if column.dtype.kind == "f":
        # Readings repeat, so each distinct one is turned into text only once.
        distinct, which = np.unique(column, return_inverse=True)
        texts = np.array([repr(x) if x == x else "" for x in distinct.tolist()], object)
        return list(texts[which])
    cells: list[Any] = column.tolist()
    if column.dtype.kind != "O":
        return cells
    if _RISKY_START.search("\0" + "\0".join(map(str, cells))):
        return [protect(cell) if isinstance(cell, str) else cell for cell in cells]
    return cells
