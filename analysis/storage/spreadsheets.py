"""Tables as CSV for spreadsheets: users' text never becomes a formula."""

import csv
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from simulator.measurements.formulas import all_harmless, protect

Table = Mapping[str, Any]  # columns by header

_ROWS_AT_ONCE = 20_000


def csv_encoding(*columns: Any) -> str:
    """Excel needs a byte-order mark to read UTF-8. It trips other readers up, so ASCII has none."""
    return "utf-8" if all(map(_is_ascii, columns)) else "utf-8-sig"


def write_csv(path: Path, table: Table) -> None:
    with path.open("w", encoding=csv_encoding(list(table), *table.values()), newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(protect, table))
        for columns in blocks(table):
            writer.writerows(zip(*map(_csv_cells, columns), strict=True))


def blocks(table: Table) -> Iterator[list[np.ndarray]]:
    """The columns, some rows at a time."""
    columns = [c if isinstance(c, np.ndarray) else np.array(c, object) for c in table.values()]
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        yield [column[start : start + _ROWS_AT_ONCE] for column in columns]


def _is_ascii(cells: Any) -> bool:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return True
    return _joined(cells.tolist() if isinstance(cells, np.ndarray) else cells).isascii()


def _joined(cells: Iterable[Any]) -> str:
    try:
        return "\0".join(cells)
    except TypeError:  # not all are text
        return "\0".join(map(str, cells))


def _csv_cells(column: np.ndarray) -> Any:
    if column.dtype.kind == "f":
        # Readings repeat, so each distinct one is turned into text only once.
        distinct, which = np.unique(column, return_inverse=True)
        texts = np.array([repr(x) if x == x else "" for x in distinct.tolist()], object)
        return texts[which].tolist()
    cells: list[Any] = column.tolist()
    if column.dtype.kind in "biu" or all_harmless(_joined(cells)):
        return cells
    return [protect(cell) if isinstance(cell, str) else cell for cell in cells]
