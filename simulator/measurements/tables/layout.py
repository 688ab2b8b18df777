"""What the rows above a table's data say about each column."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import any_unit, split_unit
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.files.grid import Rows, cell_at
from simulator.measurements.formulas import unprotect
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.parting import Parted
from simulator.measurements.tables.preamble import Places, label_of, names_columns


@dataclass(frozen=True)
class Layout:
    start: int  # the first row of data
    header: int | None  # the row that names the columns
    columns: tuple[Column, ...]
    header_width: int | None  # in cells
    usual_width: int  # of a row of data
    above: Rows  # the filled rows that speak of the columns

    @cached_property
    def repeatable(self) -> list[list[str]]:
        """The rows that recur where files were joined, and that no row of data could equal."""
        worded = (row for row in self.above.values() if not numeral(label_of(row)))
        return [*worded, *([self.above[self.header]] if self.header else [])]

    def skipped(self, filled_only: bool) -> Iterator[tuple[int, str]]:
        """Why each row above the data was not read."""
        for number in self.above if filled_only else range(1, self.start):
            if number not in self.above:
                yield number, "empty"
            elif self.header and number > self.header and any(map(numeral, self.above[number])):
                yield number, "specification"
            elif number != self.header:
                yield number, "title or header"


def find_layout(rows: Parted) -> Layout:
    header, label_rows, above = _header(rows.above, rows.numeric, rows.counting)
    remarks = [row for number, row in above.items() if number != header]
    data = list(rows.data.values())
    table_unit = next(filter(None, map(_unit_line, remarks)), None)
    columns = []
    for position in range(max(map(len, [*above.values(), *data]), default=0)):
        labels = tuple(unprotect(label) for row in label_rows if (label := cell_at(row, position)))
        top = next((cell for row in data if (cell := cell_at(row, position))), "")
        if not (labels or top):
            continue
        cells = [(label_of(row), cell) for row in remarks if (cell := cell_at(row, position))]
        units = [split_unit(label)[1] for label in labels] + [any_unit(own) for _, own in cells]
        name = split_unit(labels[0])[0] if labels else f"column {position + 1}"
        # A unit for the whole table does not make lengths of its ids.
        is_length = numeral(top) and not (words.id_rank(name) or words.is_circumstance(name))
        unit = next(filter(None, units), table_unit if is_length else None)
        figures = tuple((label, own.value) for label, cell in cells if (own := numeral(cell)))
        columns.append(Column(position, name, labels, unit, figures))

    widths = Counter(len(row) for row in data if any(map(numeral, row))) or Counter(map(len, data))
    return Layout(
        start=rows.start,
        header=header,
        columns=tuple(columns),
        header_width=max(map(len, label_rows), default=None),
        usual_width=max(widths, key=lambda width: (widths[width], -width), default=1),
        above=rows.above,
    )


def _header(
    above: Rows, numeric: Places, counting: int | None
) -> tuple[int | None, list[list[str]], Rows]:
    """The header's row; the rows of labels, that one first; and `above` without merged cells."""
    headers = [n for n, row in above.items() if n == counting or names_columns(row, numeric)]
    if not headers:
        return None, [], above
    lowest = above[headers[-1]]
    above = {n: _unmerge(row, lowest) if n < headers[-1] else row for n, row in above.items()}
    header = counting or max(headers, key=lambda own: (*_richness(above[own], numeric), own))
    others = [
        above[number]
        for number in reversed(headers)
        if number > header or (number < header and not _is_title(above[number], above[header]))
    ]
    return header, [above[header], *others], above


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
    """The unit of a line like "Unit: mm" or "... UNITS=MM", which speaks for the whole table."""
    text = " ".join(row).strip("# ")[-200:]
    parts = re.split(r"[\s:=]+", text)
    stated = len(parts) == 2 or (len(parts) > 2 and text.endswith(f"={parts[-1]}"))
    return any_unit(parts[-1]) if stated and words.UNIT.fullmatch(parts[-2]) else None
