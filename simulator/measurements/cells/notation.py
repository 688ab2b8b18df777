"""A column of cells to numbers. Only the whole column shows what its points and commas mean."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.errors import InputError
from simulator.measurements.cells.numerals import THOUSANDS, numeral
from simulator.measurements.request import Answer, Request, quote, row_error

# Gauges write 9.9E+37 for an overflow; no length in any unit comes near this.
_LARGEST = 1e15
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-\0]")
_MARK_NAMES = {".": "point", ",": "comma"}
_NEAR_AN_END = 12  # readings


@dataclass
class Cells:
    """Many cells in few strings: ten million strings of their own would take 600 MB."""

    packs: list[str] = field(default_factory=list)
    count: int = 0

    def add(self, cells: list[str]) -> "Cells":
        if cells:
            self.packs.append("\0".join(cells))  # which no cell holds
            self.count += len(cells)
        return self

    def __iter__(self) -> Iterator[str]:
        return _unpacked(self.packs)

    def __getitem__(self, index: int) -> str:
        return next(islice(self, index, None))

    def spellings(self) -> Iterator[str]:
        """The cells without most of their repeats."""
        return chain.from_iterable(dict.fromkeys(pack.split("\0")) for pack in self.packs)

    def first_with(self, mark: str) -> int:
        return next(index for index, cell in enumerate(self) if mark in cell)


def _unpacked(packs: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(pack.split("\0") for pack in packs)


@dataclass(frozen=True)
class Written:
    """The readings as the file writes them."""

    name: str
    cells: Cells
    rows: Ints
    unit: str | None  # as the file states it outside the cells
    marks: str  # the decimal marks that the rest of the file points to


@dataclass(frozen=True)
class Parsed:
    values: Floats
    unit: str | None  # as the file states it anywhere
    notes: tuple[str, ...]


def parse(written: Written, request: Request) -> Parsed:
    """Every cell as a number."""
    digits, unit = written.cells, written.unit
    try:
        values = _values(digits)
    except ValueError:
        digits, unit = _bare_digits(written, request)
        values = _values(digits)
    wild = np.flatnonzero((values >= _LARGEST) | (values <= -_LARGEST))
    if wild.size:
        raise row_error(
            request.source,
            written.rows[wild[0]],
            f"{quote(written.cells[wild[0]])} is too large to be a reading. "
            "Correct it or delete the row.",
        )
    return Parsed(values, unit, _check_marks(written, digits, unit or request.unit, request.source))


def _values(digits: Cells) -> Floats:
    if any(map(_NOT_PLAIN.search, digits.packs)):  # float() would also take "1_0" and "nan"
        raise ValueError
    with_points = _unpacked(pack.replace(",", ".") for pack in digits.packs)
    return np.fromiter(map(float, with_points), np.float64, digits.count)


def _bare_digits(written: Written, request: Request) -> tuple[Cells, str | None]:
    """The cells without units and thousands separators, and the unit that they share."""
    unit, groupings = None, set()
    for cell in written.cells.spellings():
        number = numeral(cell)
        if number and (not unit or number.unit in (None, unit)):
            unit = unit or number.unit
            groupings.add(number.grouping)
            continue
        index = next(index for index, own in enumerate(written.cells) if own == cell)
        if not number:
            raise _not_a_number(written, index, request)
        raise row_error(
            request.source,
            written.rows[index],
            f"{quote(cell)} is in {number.unit}, but the rows above are in {unit}. "
            "Use one unit in the whole column.",
        )
    if written.unit and unit and written.unit != unit:
        raise InputError(
            f"{request.source}: the header of {quote(written.name)} says {written.unit}, but its "
            f"cells say {unit}. Correct one of them."
        )

    def bare(cell: str) -> str:
        number = numeral(cell)
        assert number is not None
        # Beside 35,011.5, the cell 35,003 is a whole number.
        grouped = THOUSANDS.match(number.digits) and number.digits[-4] in groupings
        return number.digits.replace(number.digits[-4], "") if grouped else number.digits

    digits = Cells()
    for pack in written.cells.packs:
        digits.add(list(map(bare, pack.split("\0"))))
    return digits, written.unit or unit


def _not_a_number(written: Written, index: int, request: Request) -> InputError:
    cell, rows = written.cells[index], written.rows
    doubt = f"{quote(cell)} in column {quote(written.name)} is not a number. "
    if cell.startswith("="):
        return row_error(
            request.source,
            rows[index],
            doubt + "It is a formula without a stored result: open the file in a spreadsheet "
            "program, let it recalculate, and save it again.",
        )
    doubt += "Correct it, empty the cell or delete the row."
    above, below = rows[rows < rows[index]], rows[rows > rows[index]]
    side, rest = ("above", above) if len(above) > len(below) else ("below", below)
    if not len(rest) or len(rows) - len(rest) > _NEAR_AN_END:
        return row_error(request.source, rows[index], doubt)
    answer = Answer(f"only the rows {side} it", "rows", (int(rest[0]), int(rest[-1])))
    return request.ask(doubt, [answer], rows[index])


def _check_marks(written: Written, digits: Cells, unit: str | None, source: str) -> tuple[str, ...]:
    """Refuse a column whose points or commas could be anything but decimal marks."""
    counts = {mark: sum(pack.count(mark) for pack in digits.packs) for mark in ".,"}
    first = {mark: digits.first_with(mark) for mark, count in counts.items() if count}
    if not first:
        return ()
    if len(first) == 2:
        odd, usual = sorted(first, key=lambda mark: (counts[mark], -first[mark]))
        raise row_error(
            source,
            written.rows[first[odd]],
            f"{quote(written.cells[first[odd]])} has a {_MARK_NAMES[odd]}, but row "
            f"{written.rows[first[usual]]} has a decimal {_MARK_NAMES[usual]}. "
            "Use one decimal mark in the whole column, and no thousands separators.",
        )
    ((mark, index),) = first.items()
    marked = (text for text in digits.spellings() if mark in text)
    if mark in written.marks or not all(map(THOUSANDS.match, marked)):
        return ()

    # Every mark has three digits after it. Only micrometres run into the thousands.
    example = digits[index]
    decimal, thousands = example.replace(",", "."), example.replace(mark, "")
    whole = (abs(float(text)) for text in digits.spellings() if mark not in text)
    near_thousands = any(abs(float(thousands)) / 30 < value < 1000 for value in whole)
    foreign_mark = bool(written.marks) or (mark == "," and unit == "um")
    if near_thousands or (foreign_mark and unit not in ("mm", "in", "cm", "m")):
        raise row_error(
            source,
            written.rows[index],
            f"{quote(written.cells[index])} is ambiguous: it may be {decimal} or {thousands}. "
            "Save the file with decimal points and without thousands separators"
            f"{'.' if near_thousands or unit else ', or state its unit.'}",
        )
    return (f"Read the comma as a decimal mark: {example} is {decimal}.",) if mark == "," else ()
