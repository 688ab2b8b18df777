"""Where a table's data begins, and what the rows above say about each column."""

import re
from collections import Counter
from dataclasses import dataclass

from simulator.measurements import words
from simulator.measurements.grid import cell_at
from simulator.measurements.lengths import any_unit, split_unit
from simulator.measurements.numerals import numeral

Rows = dict[int, list[str]]  # filled rows by their index in the grid


@dataclass(frozen=True)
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


def find_layout(rows: Rows) -> Layout:
    """The layout shown by a table's first filled rows."""
    usual = Counter(places for row in reversed(rows.values()) if (places := _numeric(row)))
    if usual:
        numeric = usual.most_common(1)[0][0]
        start = _data_start(rows, numeric)
    else:
        widest = max(rows, key=lambda index: sum(map(bool, rows[index])))
        numeric, start = tuple(range(len(rows[widest]))), widest + 1
    above = {index: row for index, row in rows.items() if index < start}
    data = [row for index, row in rows.items() if index >= start]

    # Titles fill fewer cells than the header does.
    headers = {index: row for index, row in above.items() if _names_columns(row, numeric)}
    header = max(headers, key=lambda index: (*_richness(rows[index], numeric), index), default=None)
    label_rows = [] if header is None else [rows[header]]
    label_rows += [
        row
        for index, row in reversed(headers.items())
        if index != header and (sum(map(bool, row)) > 1 or _follows(index, header, rows))
    ]
    columns = (
        _column(position, label_rows, list(above.values()), data)
        for position in range(max(map(len, rows.values())))
    )
    return Layout(
        start,
        header,
        max(map(len, label_rows), default=None),
        tuple(column for column in columns if column.labels or column.sample),
    )


def _follows(index: int, header: int | None, rows: Rows) -> bool:
    """Whether a row of one cell may be a line of the header rather than a title."""
    return header is not None and (index > header or sum(map(bool, rows[header])) == 1)


def _numeric(row: list[str]) -> tuple[int, ...]:
    return tuple(position for position, cell in enumerate(row) if cell and numeral(cell))


def _first(row: list[str]) -> str:
    return next(cell for cell in row if cell)[:200]


def _pattern(cell: str) -> str:
    """What the cells of one column have in common: A-17 and B-5 are both "a-9"."""
    return "9" if numeral(cell) else re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell))


def _data_start(rows: Rows, numeric: tuple[int, ...]) -> int:
    """The first row of data, be it a faulty one: it must not pass for part of the header."""
    full = [index for index, row in rows.items() if _numeric(row) == numeric]
    full = [index for index in full if not _is_setting(rows[index])] or full
    patterns = Counter(_pattern(_first(rows[index])) for index in full)
    # Rows like "Order;4711" above the header have numbers in the right places too.
    leading = "a" if len(patterns) == 1 else None
    typical = [
        index
        for index in full
        if _pattern(_first(rows[index])) == leading or re.search(r"\d", _first(rows[index]))
    ]
    first = (typical or full)[0]
    if words.id_rank(_first(rows[first])) == 2 and not re.search(r"\d", _first(rows[first])):
        first = next((index for index in full if index > first), first)

    def like_data(row: list[str]) -> bool:
        pattern = _pattern(_first(row))
        faulty = any(words.NO_READING.fullmatch(cell_at(row, at)[:200]) for at in numeric)
        return (faulty and not any(map(any_unit, row))) or (
            "9" in pattern and pattern in patterns and len(row) > 1
        )

    def is_header(row: list[str]) -> bool:
        if (
            words.id_rank(_first(row)) == 2
            and not re.search(r"\d", _first(row))
            and sum(map(bool, row)) > 1
        ):
            return True
        return _names_columns(row, numeric) and not like_data(row)

    before = [index for index in rows if index < first]
    header = max((index for index in before if is_header(rows[index])), default=-1)
    for index in before:
        row = rows[index]
        if index <= header or _is_setting(row) or _is_decoration(row):
            continue
        if header >= 0 or like_data(row) or set(_numeric(row)) & set(numeric):
            return index
    return first


def _is_setting(row: list[str]) -> bool:
    """Whether a row states a limit, a nominal or the like."""
    return bool(words.SETTING.fullmatch(_first(row)))


def _is_decoration(row: list[str]) -> bool:
    """Whether a row holds only rules or units."""
    cells = [cell for cell in row if cell.strip("-[]() ")]
    if not cells:
        return any(words.RULE.fullmatch(cell[:200]) for cell in row)
    return all(any_unit(cell) or words.RULE.fullmatch(cell[:200]) for cell in cells)


def _names_columns(row: list[str], numeric: tuple[int, ...]) -> bool:
    cells = [cell for position in numeric if (cell := cell_at(row, position))]
    if not cells or _is_decoration(row) or words.UNIT.fullmatch(_first(row).rstrip(": ")):
        return False
    named_id = words.id_rank(_first(row)) == 2 and sum(map(bool, row)) > 2
    return named_id or not any(map(numeral, cells))


def _richness(row: list[str], numeric: tuple[int, ...]) -> tuple[int, int]:
    names = {cell_at(row, position) for position in numeric}
    return sum(bool(name) and not any_unit(name) for name in names), sum(map(bool, row))


def _column(
    position: int, label_rows: list[list[str]], above: list[list[str]], data: list[list[str]]
) -> Column:
    labels = tuple(label for row in label_rows if (label := cell_at(row, position)))
    stated = [split_unit(label)[1] for label in labels]
    stated += [
        any_unit(cell_at(row, position)) for row in above if not _is_only_name(row, label_rows)
    ]
    stated += [_unit_line(row) for row in above]
    lower, upper = (
        _limit(above, position, side) for side in (words.LOWER_LIMIT, words.UPPER_LIMIT)
    )
    return Column(
        position,
        split_unit(labels[0])[0] if labels else f"column {position + 1}",
        labels,
        next(filter(None, stated), None),
        (lower, upper) if lower is not None and upper is not None and lower < upper else None,
        tuple(cell for row in data if (cell := cell_at(row, position))),
    )


def _is_only_name(row: list[str], label_rows: list[list[str]]) -> bool:
    """Whether a cell like "m" or "g" in this row is a name, not a unit."""
    return bool(label_rows) and row is label_rows[0]


def _unit_line(row: list[str]) -> str | None:
    """The unit of a line like "Unit: mm", which speaks for the whole table."""
    parts = re.split(r"[\s:=]+", " ".join(row).strip("# "))
    return any_unit(parts[1]) if len(parts) == 2 and words.UNIT.fullmatch(parts[0]) else None


def _limit(above: list[list[str]], position: int, label: re.Pattern[str]) -> float | None:
    numbers = (numeral(cell_at(row, position)) for row in above if label.fullmatch(_first(row)))
    return next((number.value for number in numbers if number), None)
