"""Which rows at one end of a table do not look like the others, whatever their words."""

import re
import string
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import Numeral, form_of, numeral
from simulator.measurements.files.grid import Rows, cell_at
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.limits import possible_limits

END_ROWS = 60  # from which an end is judged
MOST_STRANGERS = 12  # rows at one end
_MANY_WORDS = 15  # two of 17 parts enclose the others once in 136 files
_CODE = "any with digits"
# Words in any script, but not a formula or markup; or signs alone, such as ± and <=.
_WORDS = re.compile(r"(?![=@<'\"+-]).*[^\W\d_].*|[+-][^\W\d_]{3,}\.?|[^\w+-]{1,2}")
_LETTERS = re.compile(r"[A-Z]{1,2}")


@dataclass(frozen=True)
class Record:
    row: int
    reading: Numeral
    others: list[str]  # the row's other cells

    @property
    def label(self) -> str:
        texts = [cell for cell in self.others if cell and not numeral(cell)]
        return texts[0] if texts else self.reading.digits


@dataclass(frozen=True)
class Strangers:
    """A run of rows at one end that do not look like the others."""

    records: list[Record]
    captioned: bool  # they have words where the others have ids
    plainly: bool  # and those ids all follow one pattern

    @property
    def values(self) -> list[float]:
        return [record.reading.value for record in self.records]


def records_of(rows: Rows, column: Column) -> list[Record]:
    at = column.position
    return [
        Record(number, reading, [*row[:at], "", *row[at + 1 :]])
        for number, row in rows.items()
        if (reading := numeral(cell_at(row, at)))
    ]


def strangers_among(records: list[Record]) -> Strangers:
    """Those among the first of these rows, which run from an end inwards."""
    records = records[:END_ROWS]
    width = max((len(record.others) for record in records), default=0)
    table = [_coded([cell_at(record.others, at) for record in records]) for at in range(width)]
    usual = [_usual_form(cells) for cells in table]
    captions = [
        _captioned([cells[index] for cells in table], usual)
        for index in range(min(len(records), MOST_STRANGERS + 1))
    ]
    count = len(list(takewhile(bool, captions)))
    for index, record in enumerate(records[:MOST_STRANGERS]):
        if words.LOWER_LIMIT.fullmatch(record.label) or words.UPPER_LIMIT.fullmatch(record.label):
            count, captions[0] = max(count, index + 1), 2
    if 0 < count <= min(MOST_STRANGERS, len(records) - 2):
        return Strangers(records[:count], True, captions[0] == 2)

    count = _set_apart(records, table, usual) or _tolerance_in_disguise(records, table)
    return Strangers(records[:count], False, False)


def _coded(cells: list[str]) -> list[str]:
    """Ids like A, B, C are codes as A1 is, and here get its digit."""
    if len(set(filter(_LETTERS.fullmatch, cells))) < max(3, len(cells) / 2):
        return cells
    return [f"{cell}1" if _LETTERS.fullmatch(cell) else cell for cell in cells]


def _set_apart(records: list[Record], table: list[list[str]], usual: list[str | None]) -> int:
    """How many rows differ by blank cells, an odd first one, more decimals or an empty row."""
    runs = [
        list(map(form_of, cells)).index(form)
        for position, (cells, form) in enumerate(zip(table, usual, strict=True))
        if form is not None and form != _CODE and (not cells[0] or (position == 0 and "9" in form))
    ]
    decimals = [record.reading.decimals for record in records]
    inner = max(decimals[len(decimals) // 2 :], default=0)
    runs.append(len(list(takewhile(lambda own: own > inner + 1, decimals))))
    gaps = np.flatnonzero(np.abs(np.diff([record.row for record in records])) > 1) + 1
    if len(gaps) and gaps[-1] <= len(records) / 2:
        runs.append(int(gaps[0]))
    return max((run for run in runs if run <= min(MOST_STRANGERS, len(records) - 3)), default=0)


def _tolerance_in_disguise(records: list[Record], table: list[list[str]]) -> int:
    """How many rows make a tolerance around the others, under labels that might pass for ids."""
    values = np.array([record.reading.value for record in records])
    for count in (3, 2):
        parts = values[count:]
        if len(parts) >= 3 and any(_out_of_series(cells, count) for cells in table):
            pairs = possible_limits(values[:count].tolist(), parts)
            if any(lower < parts.min() and parts.max() < upper for lower, upper in pairs):
                return count
    return 0


def _out_of_series(cells: list[str], count: int) -> bool:
    """Whether the first cells lack the stem or the length that the ids below them share.

    Ids that are words make no series, so there only their number rules out chance.
    """
    labels, ids = cells[:count], cells[count:]
    if len(set(ids)) < len(ids) or all(map(numeral, labels)):
        return False
    if all(map(str.isalpha, ids)):
        return len(ids) >= _MANY_WORDS
    stems = {own.rstrip(string.digits) for own in ids}
    if len(stems) == 1:
        return stems.isdisjoint(label.rstrip(string.digits) for label in labels)
    lengths = set(map(len, ids))
    return len(lengths) == 1 and any(len(label) not in lengths for label in labels)


def _usual_form(cells: list[str]) -> str | None:
    """The form that a column's inner rows share; _CODE if they only all have digits."""
    forms = list(map(form_of, cells))
    counts = Counter(forms)
    coded = [_CODE if "9" in form else form for form in forms]
    best = max(counts, key=lambda form: (counts[form] > 1 and "9" in form, counts[form]))
    for form, seen, fewest in ((best, forms, max(3, len(cells) / 2)), (_CODE, coded, 2)):
        places = [index for index, own in enumerate(seen) if own == form]
        enough = len(places) >= max(fewest, len(cells) - 2 * MOST_STRANGERS)
        if enough and len(places) >= 0.9 * (places[-1] - places[0] + 1):
            return form
    return None


def _captioned(cells: list[str], usual: list[str | None]) -> int:
    """1 if the row has words where others have an id; 2 if their ids follow one pattern too."""
    lacks_a_cell = any(form and not cell for cell, form in zip(cells, usual, strict=True))
    level = 0
    for cell, form in zip(cells, usual, strict=True):
        if form is None or not _WORDS.fullmatch(cell[:200]):
            continue
        if words.NO_READING.fullmatch(cell) or words.VERDICT.fullmatch(cell):
            continue
        own = form_of(cell)
        worded = "9" not in own or (" " in own and " " not in form and form != _CODE)
        if worded and ("9" in form or form == _CODE or (not form and lacks_a_cell)):
            level = max(level, 2 if form != _CODE and (len(cell) > 2 or not cell.isascii()) else 1)
    return level
