"""What the rows above a table's data say about each column."""

import re
from dataclasses import dataclass

from simulator.measurements import words
from simulator.measurements.grid import cell_at
from simulator.measurements.lengths import any_unit, split_unit
from simulator.measurements.numerals import numeral
from simulator.measurements.preamble import (
    Places,
    Rows,
    data_start,
    first_cell,
    names_columns,
    numeric_columns,
)


@dataclass(frozen=True, eq=False)
class Column:
    """A column that has a name or cells."""

    position: int  # from 0
    name: str
    labels: tuple[str, ...]  # all that stands above it; the first one gave the name
    unit: str | None = None
    limits: tuple[float, float] | None = None
    sample: tuple[str, ...] = ()  # its first filled cells


@dataclass(frozen=True)
class Layout:
    """The parts of a table."""

    start: int  # index of the first row of data
    header: int | None  # index of the row that names the columns
    width: int | None  # columns that the header covers
    columns: tuple[Column, ...]

    def measured_columns(self) -> int:
        """How many columns hold numbers with fractions."""
        numbers = (filter(None, map(numeral, column.sample)) for column in self.columns)
        return sum(any(number.value % 1 for number in column) for column in numbers)


def find_layout(rows: Rows) -> Layout:
    """The layout shown by a table's first filled rows."""
    if numeric := numeric_columns(rows):
        start = data_start(rows, numeric)
    else:
        widest = max(rows, key=lambda index: sum(map(bool, rows[index])))
        numeric, start = tuple(range(len(rows[widest]))), widest + 1
    above = {index: row for index, row in rows.items() if index < start}
    data = [row for index, row in rows.items() if index >= start]

    headers = [index for index, row in above.items() if names_columns(row, numeric)]
    header, label_rows = None, []
    if headers:
        lowest = above[headers[-1]]
        above = {
            index: _unmerge(row, lowest) if index < headers[-1] else row
            for index, row in above.items()
        }
        header = max(headers, key=lambda index: (*_richness(above[index], numeric), index))
        label_rows = [above[header]] + [
            above[index]
            for index in reversed(headers)
            if index > header or (index < header and not _is_title(above[index], above[header]))
        ]
    remarks = [row for index, row in above.items() if index != header]
    table_unit = next(filter(None, map(_unit_line, remarks)), None)
    limit_rows = [
        [row for row in remarks if label.fullmatch(first_cell(row))]
        for label in (words.LOWER_LIMIT, words.UPPER_LIMIT)
    ]

    columns = []
    for position in range(max(map(len, rows.values()))):
        labels = tuple(label for row in label_rows if (label := cell_at(row, position)))
        sample = tuple(cell for row in data if (cell := cell_at(row, position)))
        if not (labels or sample):
            continue
        units = [split_unit(label)[1] for label in labels]
        units += [any_unit(cell) for row in remarks if (cell := cell_at(row, position))]
        name = split_unit(labels[0])[0] if labels else f"column {position + 1}"
        # A unit for the whole table does not make lengths of its ids.
        general = None if words.id_rank(name) or words.is_circumstance(name) else table_unit
        unit = next(filter(None, units), general if sample and numeral(sample[0]) else None)
        columns.append(Column(position, name, labels, unit, _limits(limit_rows, position), sample))
    return Layout(start, header, max(map(len, label_rows), default=None), tuple(columns))


def _unmerge(row: list[str], lowest: list[str]) -> list[str]:
    """An upper header row, with each merged cell over the columns that it speaks of.

    Exports write "Diameter" and its limits once, over a pair such as (part id, value).
    """
    if sum(map(bool, row)) == 1 and row[0]:  # a title
        return row
    cells = row + [""] * (len(lowest) - len(row))
    for position in range(len(lowest) - 1):
        cell, after = cells[position], position + 1
        if not cell or cells[after] or not lowest[position] or not lowest[after]:
            continue
        if words.id_rank(lowest[after]):
            continue
        if words.id_rank(lowest[position]) and position:
            cells[position], cells[after] = "", cell
        elif position and not numeral(cell):
            cells[after] = cell
    return cells


def _richness(row: list[str], numeric: Places) -> tuple[int, int]:
    """How well a row tells the columns apart. Titles fill fewer cells than the header does."""
    names = {cell_at(row, position) for position in numeric}
    return sum(bool(name) and not any_unit(name) for name in names), sum(map(bool, row))


def _is_title(row: list[str], header: list[str]) -> bool:
    return bool(row[0]) and sum(map(bool, row)) == 1 < sum(map(bool, header))


def _unit_line(row: list[str]) -> str | None:
    """The unit of a line like "Unit: mm", which speaks for the whole table."""
    parts = re.split(r"[\s:=]+", " ".join(row).strip("# "))
    return any_unit(parts[1]) if len(parts) == 2 and words.UNIT.fullmatch(parts[0]) else None


def _limits(limit_rows: list[list[list[str]]], position: int) -> tuple[float, float] | None:
    lower, upper = (
        [number.value for row in side if (number := numeral(cell_at(row, position)))]
        for side in limit_rows
    )
    return (lower[0], upper[0]) if lower and upper and lower[0] < upper[0] else None
