"""Where the rows above a table's data end."""

import re
from collections import Counter
from itertools import pairwise

from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import any_unit
from simulator.measurements.cells.numerals import form_of, numeral, values_of
from simulator.measurements.files.grid import Rows, cell_at

Places = tuple[int, ...]  # positions of columns

# After one of these, numbers are names, as in "id,35mm".
_PLAIN_ID_NAME = re.compile(r"(?:part[ _]?)?id|serial(?:[ _]n(?:o|umber))?", re.IGNORECASE)


def numeric_columns(rows: Rows) -> Places:
    """The columns in which most rows have their numbers."""
    settings = _settings(rows)
    candidates = [row for number, row in reversed(rows.items()) if number not in settings]
    for group in (candidates, rows.values()):
        if usual := Counter(places for row in group if (places := _numeric(row))):
            return usual.most_common(1)[0][0]
    return ()


def data_start(rows: Rows, numeric: Places) -> int:
    """The first row of data, be it a faulty one: it must not pass for part of the header."""
    settings = _settings(rows)
    full = [number for number, row in rows.items() if _numeric(row) == numeric]
    full = [number for number in full if number not in settings] or full
    if not full:
        return max(rows) + 1
    forms = {form_of(first_cell(rows[number])) for number in full}
    # "Order;4711" above the header has a number in the right place too, but no digit in its "id".
    coded = [number for number in full if re.search(r"\d", first_cell(rows[number]))]
    first = coded[0] if 2 * len(coded) >= len(full) else _after_last_gap(rows, full, numeric)

    def like_data(row: list[str], header: list[str] | None) -> bool:
        if _begins_with_id_name(row):
            return False
        label = first_cell(row)
        cells = [cell_at(row, position)[:200] for position in numeric]
        named = header is None and label not in cells and form_of(label) not in forms
        if (
            words.are_failed_readings(cells) and not named
        ):  # as "A1, error" is, and "Part, Error" not
            return True
        if sum(map(bool, row)) == 1 and label in cells:  # such as "about 35.003" under "size"
            return header is not None and bool(re.search(r"\d[.,]\d|^\W*\d", label))
        under_ids = header and words.id_rank(first_cell(header)) and not words.id_rank(label)
        return form_of(label) in forms and bool(under_ids or "9" in form_of(label))

    header = 0
    for number, row in rows.items():
        if number < first and names_columns(row, numeric) and not like_data(row, rows.get(header)):
            header = number
    settings = _settings(rows, captions=not header)
    for number, row in rows.items():
        if not header < number < first or number in settings or _is_decoration(row):
            continue
        if header or like_data(row, None) or set(_numeric(row)) & set(numeric):
            return number
    return first


def counting_header(rows: Rows, start: int) -> int | None:
    """The row, no lower than `start`, that names columns by counting them: 1, 2, 3."""
    for number in reversed([number for number in rows if number <= start]):
        row = rows[number]
        places = [at for at in _numeric(row) if row[at].isascii()]
        counts = values_of(row[at] for at in places)
        steps = [after - before for before, after in pairwise(counts) if after != counts[0]]
        if not steps or set(steps) != {1} or words.SETTING.fullmatch(first_cell(row)):
            continue
        below = [own for later, own in rows.items() if later > number and own != row]
        samples = [values_of(cell_at(own, at) for own in below) for at in places]
        if not all(samples) or counts[0] % 1 or counts[0] < 0:
            continue
        # A first row of readings can be 1, 2, 3 by chance. Then it is like the rows below.
        far = all(_is_far(count, sample) for count, sample in zip(counts, samples, strict=True))
        worded = not re.search(r"\d", first_cell(row)) or not row[0]
        unlike = worded and all(re.search(r"\d", own[0]) for own in below[:2])
        above = {cell_at(rows[own], at) for own in rows if own < number for at in places} - {""}
        fractions = all(2 * sum(x % 1 > 0 for x in sample) > len(sample) for sample in samples)
        if len(above) < len(places) and (
            far or unlike or (fractions and len(places) > 2 and row[places[0]].isdigit())
        ):
            return number
        if far and worded and counts[0] == 1:
            return number
    return None


def _is_far(value: float, sample: list[float]) -> bool:
    low, high = min(sample), max(sample)
    whole = all(own % 1 == 0 for own in sample)
    return max(low - value, value - high) > 3 * (high - low) + 10 * whole


def _after_last_gap(rows: Rows, full: list[int], numeric: Places) -> int:
    """The first full row, in a table whose ids are words: past a header that is plainly one."""
    for number, row in rows.items():
        plainly = _begins_with_id_name(row) or (number - 1 not in rows and number > full[0])
        if plainly and number < full[-1] and names_columns(row, numeric):
            return next(later for later in full if later > number)
    return full[0]


def names_columns(row: list[str], numeric: Places) -> bool:
    """Whether a row could be a header."""
    cells = [cell for position in numeric if (cell := cell_at(row, position))]
    if not cells or _is_decoration(row) or words.UNIT.fullmatch(first_cell(row).rstrip(": ")):
        return False
    if len(row) == 1 < len(numeric) and " " in row[0]:  # a sentence
        return False
    return not any(map(numeral, cells)) or bool(_PLAIN_ID_NAME.fullmatch(first_cell(row)))


def first_cell(row: list[str]) -> str:
    """The first filled cell, which labels a row."""
    return next(cell for cell in row if cell)[:200]


def label_of(row: list[str]) -> str:
    """The first text in a row of numbers, on whichever side it stands."""
    return next((cell[:200] for cell in row if cell and not numeral(cell)), first_cell(row))


def _numeric(row: list[str]) -> Places:
    return tuple(position for position, cell in enumerate(row) if cell and numeral(cell))


def _begins_with_id_name(row: list[str]) -> bool:
    label = first_cell(row)
    return sum(map(bool, row)) > 1 and words.id_rank(label) == 2 and not re.search(r"\d", label)


def _settings(rows: Rows, captions: bool = True) -> set[int]:
    """The rows that state a limit, a nominal or, with `captions`, anything like "Order:"."""
    labels = {number: first_cell(row) for number, row in rows.items()}
    counts = Counter(labels.values())
    # A label that recurs more often than any header names a feature, such as "upper bore".
    most = max((counts[labels[own]] for own, row in rows.items() if not _numeric(row)), default=1)
    return {
        number
        for number, label in labels.items()
        if (words.SETTING.fullmatch(label) and counts[label] <= most)
        or (captions and words.CAPTION.fullmatch(label))
    }


def _is_decoration(row: list[str]) -> bool:
    """Whether a row holds only rules or units."""
    cells = [cell for cell in row if cell.strip("-[]() ")]
    if not cells:  # dashes stand for "no unit"
        return (all(row) and len(row) > 1) or any(words.RULE.fullmatch(cell[:200]) for cell in row)
    return all(
        any_unit(cell) or words.UNIT.fullmatch(cell.rstrip(":")) or words.RULE.fullmatch(cell[:200])
        for cell in cells
    )
