"""What the rows above a table's data say about each column."""

import re
from collections import Counter
from dataclasses import dataclass

from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import any_unit, split_unit
from simulator.measurements.cells.numerals import form_of, numeral
from simulator.measurements.files.grid import Rows, cell_at
from simulator.measurements.formulas import unprotect
from simulator.measurements.tables import preamble
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.preamble import Places, first_cell, label_of, names_columns

_MOST_SETTINGS = 12  # rows under a header


@dataclass(frozen=True)
class Layout:
    start: int  # the first row of data
    header: int | None  # the row that names the columns
    columns: tuple[Column, ...]
    header_width: int | None  # in cells
    usual_width: int  # of a row of data
    repeatable: list[list[str]]  # the rows above the data, which recur where files were joined
    skipped: tuple[tuple[int, str], ...]


def find_layout(rows: Rows, first: int | None) -> Layout:
    """The layout that a table's first filled rows show. `first` says where the data begin."""
    numeric = preamble.numeric_columns({n: row for n, row in rows.items() if n >= (first or 0)})
    numeric = numeric or preamble.numeric_columns(rows)
    if first and numeric:
        rows = _own_table(rows, numeric, first)
    above, counting, start = _rows_above(rows, numeric, first)
    numeric = numeric or tuple(range(max(map(len, above.values()))))
    data = [row for number, row in rows.items() if number >= start]

    header, label_rows, above = _header(above, numeric, counting)
    remarks = [row for number, row in above.items() if number != header]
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
    skipped = tuple(
        (number, _why(rows.get(number), header is not None and number > header))
        for number in range(1, max(above, default=0) + 1 if first else start)
        if number != header and number >= min(rows) * bool(first)
    )
    return Layout(
        start=start,
        header=header,
        columns=tuple(columns),
        header_width=max(map(len, label_rows), default=None),
        usual_width=max(widths, key=lambda width: (widths[width], -width), default=1),
        repeatable=[
            rows[own] for own in above if own == header or not numeral(first_cell(rows[own]))
        ],
        skipped=skipped,
    )


def _why(row: list[str] | None, under_header: bool) -> str:
    if row is None:
        return "empty"
    return "specification" if under_header and any(map(numeral, row)) else "title or header"


def _own_table(rows: Rows, numeric: Places, first: int) -> Rows:
    """Without any other table that stands above the one in which row `first` is."""
    start = preamble.data_start(rows, numeric)
    labels = {first_cell(row) for number, row in rows.items() if number < start}
    records = [n for n, row in rows.items() if start <= n < first and any(map(numeral, row))]
    for number in reversed([number for number in rows if start < number < first]):
        row = rows[number]
        set_off = number - 1 not in records or first_cell(row) in labels
        if set_off and names_columns(row, numeric) and not re.search(r"\d", first_cell(row)):
            end = max((own for own in records if own < number), default=0)
            return {own: row for own, row in rows.items() if own > end}
    return rows


def _rows_above(rows: Rows, numeric: Places, first: int | None) -> tuple[Rows, int | None, int]:
    """The rows that speak of the columns, the one among them that counts, and where data begin."""
    if not numeric:  # a header alone
        start = max(rows, key=lambda number: sum(map(bool, rows[number]))) + 1
        return {n: row for n, row in rows.items() if n < start}, None, max(start, first or 0)
    start = preamble.data_start(rows, numeric)
    counting = preamble.counting_header(rows, start)
    if counting:
        as_words = ["name" if numeral(cell) else cell for cell in rows[counting]]
        start = max(counting + 1, preamble.data_start(rows | {counting: as_words}, numeric))
    if first is None:
        return {n: row for n, row in rows.items() if n < start}, counting, start

    # A header within `rows` stays a header. All else there is data.
    records = {n: row for n, row in rows.items() if n != counting and any(map(numeral, row))}
    begin = max(first, min([start, *(number for number in records if number >= first)]))
    # A few rows that were passed over are specifications, unless they are labelled as data are.
    passed = {n: row for n, row in rows.items() if start <= n < begin <= start + _MOST_SETTINGS}
    data = (row for n, row in records.items() if n >= begin and row not in passed.values())
    forms = {form_of(label_of(row)) for row in data}
    above = {n: row for n, row in rows.items() if n < min(start, begin)}
    above |= {n: row for n, row in passed.items() if form_of(label_of(row)) not in forms}
    return above, counting if counting in above else None, begin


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
