"""Where the rows above a table's data end."""

import re
from collections import Counter

from simulator.measurements import words
from simulator.measurements.grid import cell_at
from simulator.measurements.lengths import any_unit
from simulator.measurements.numerals import numeral

Rows = dict[int, list[str]]  # filled rows by their index in the grid
Places = tuple[int, ...]  # positions of columns

# After one of these, numbers are names, as in "id,35mm".
_PLAIN_ID_NAME = re.compile(r"(?:part[ _]?)?id|serial(?:[ _]n(?:o|umber))?", re.IGNORECASE)


def numeric_columns(rows: Rows) -> Places:
    """The columns in which most rows have their numbers."""
    candidates = [row for row in reversed(rows.values()) if not _is_setting(row)]
    for group in (candidates, rows.values()):
        if usual := Counter(places for row in group if (places := _numeric(row))):
            return usual.most_common(1)[0][0]
    return ()


def data_start(rows: Rows, numeric: Places) -> int:
    """The first row of data, be it a faulty one: it must not pass for part of the header."""
    full = [index for index, row in rows.items() if _numeric(row) == numeric]
    full = [index for index in full if not _is_setting(rows[index])] or full
    patterns = {_pattern(first_cell(rows[index])) for index in full}
    # "Order;4711" above the header has a number in the right place too, but no digit in its "id".
    coded = [index for index in full if re.search(r"\d", first_cell(rows[index]))]
    first = coded[0] if 2 * len(coded) >= len(full) else _after_last_gap(rows, full, numeric)

    def like_data(row: list[str], header: list[str] | None) -> bool:
        if _begins_with_id_name(row):
            return False
        cells = [cell_at(row, position)[:200] for position in numeric]
        if any(map(words.NO_READING.fullmatch, cells)):
            return True
        label = first_cell(row)
        if sum(map(bool, row)) == 1 and label in cells:  # such as "about 35.003" under "size"
            return header is not None and bool(re.search(r"\d[.,]\d|^\W*\d", label))
        under_ids = header and words.id_rank(first_cell(header)) and not words.id_rank(label)
        return _pattern(label) in patterns and bool(under_ids or "9" in _pattern(label))

    header = -1
    for index, row in rows.items():
        if index < first and names_columns(row, numeric) and not like_data(row, rows.get(header)):
            header = index
    for index, row in rows.items():
        if not header < index < first or _is_setting(row, header < 0) or _is_decoration(row):
            continue
        if header >= 0 or like_data(row, None) or set(_numeric(row)) & set(numeric):
            return index
    return first


def _after_last_gap(rows: Rows, full: list[int], numeric: Places) -> int:
    """The first full row, in a table whose ids are words: past a header that is plainly one."""
    for index, row in rows.items():
        plainly = _begins_with_id_name(row) or (index - 1 not in rows and index > full[0])
        if plainly and index < full[-1] and names_columns(row, numeric):
            return next(later for later in full if later > index)
    return full[0]


def names_columns(row: list[str], numeric: Places) -> bool:
    """Whether a row could be a header."""
    cells = [cell for position in numeric if (cell := cell_at(row, position))]
    if not cells or _is_decoration(row) or words.UNIT.fullmatch(first_cell(row).rstrip(": ")):
        return False
    return not any(map(numeral, cells)) or bool(_PLAIN_ID_NAME.fullmatch(first_cell(row)))


def first_cell(row: list[str]) -> str:
    """The first filled cell, which labels a row."""
    return next(cell for cell in row if cell)[:200]


def _numeric(row: list[str]) -> Places:
    return tuple(position for position, cell in enumerate(row) if cell and numeral(cell))


def _pattern(cell: str) -> str:
    """What the cells of one column have in common: A-17 and B-5 are both "a-9"."""
    return "9" if numeral(cell) else re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell))


def _begins_with_id_name(row: list[str]) -> bool:
    label = first_cell(row)
    return sum(map(bool, row)) > 1 and words.id_rank(label) == 2 and not re.search(r"\d", label)


def _is_setting(row: list[str], captions: bool = True) -> bool:
    """Whether a row states a limit, a nominal or, with `captions`, anything like "Order:"."""
    label = first_cell(row)
    return bool(words.SETTING.fullmatch(label) or (captions and words.CAPTION.fullmatch(label)))


def _is_decoration(row: list[str]) -> bool:
    """Whether a row holds only rules or units."""
    cells = [cell for cell in row if cell.strip("-[]() ")]
    if not cells:  # dashes stand for "no unit"
        return (all(row) and len(row) > 1) or any(words.RULE.fullmatch(cell[:200]) for cell in row)
    return all(
        any_unit(cell) or words.UNIT.fullmatch(cell.rstrip(":")) or words.RULE.fullmatch(cell[:200])
        for cell in cells
    )
