"""Cells to numbers: decimal marks, signs and units."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simulator.arrays import Floats
from simulator.measurements.lengths import length_unit
from simulator.measurements.series import Series, quote, row_error

# Gauges write 9.9E+37 for an overflow; no length in any unit comes near this.
_LARGEST = 1e15
_LONGEST = 60  # characters
_SIGNS = str.maketrans(dict.fromkeys("−–‐‑‒﹣－", "-") | dict.fromkeys("\u200b\u200e\u200f\ufeff"))
_NUMBER = re.compile(
    r"'?(?P<sign>[+-]?) ?"
    r"(?:(?P<plain>\d+(?:\.\d*|,\d+)?|[.,]\d+)"
    r"|(?P<grouped>[1-9]\d{0,2}(?P<by>[ '’,.])\d{3}(?:(?P=by)\d{3})*)"
    r"(?P<fraction>(?!(?P=by))[.,]\d+|(?<![.,]\d{3})))"
    r"(?P<exponent>[eE][+-]?\d+)?\s*(?P<unit>[^\d\s]*)",
    re.ASCII,
)
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-\n]")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\deE])")
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class Numeral:
    """A number as a cell spells it."""

    digits: str  # with its own decimal mark, but without grouping or unit
    unit: str | None
    grouping: str | None  # the thousands separator, where the cell alone proves it one

    @property
    def value(self) -> float:
        return float(self.digits.replace(",", "."))


@dataclass(frozen=True)
class Parsed:
    """A column of numbers."""

    values: Floats
    unit: str | None  # as the cells state it
    notes: tuple[str, ...]


@lru_cache(maxsize=4096)
def numeral(cell: str) -> Numeral | None:
    """The number in a cell, or None."""
    if len(cell) > _LONGEST:
        return None
    # NFKC mends full-width digits and no-break spaces, but would also turn 10² into 102.
    text = "".join(char if char in "″¹²³" else unicodedata.normalize("NFKC", char) for char in cell)
    match = _NUMBER.fullmatch(text.translate(_SIGNS).strip())
    if not match:
        return None
    unit = length_unit(match["unit"]) if match["unit"] else None
    if match["unit"] and not unit:
        return None
    digits = match["plain"] or match["grouped"].replace(match["by"], "") + match["fraction"]
    return Numeral(match["sign"] + digits + (match["exponent"] or ""), unit, match["by"])


def proven_mark(cell: str) -> str:
    """The cell's decimal mark, if it cannot be a thousands separator; else ""."""
    number = numeral(cell)
    if not number or _THOUSANDS.match(number.digits):
        return ""
    return next((mark for mark in ".," if mark in number.digits), "")


def parse(series: Series, unit: str | None, source: str) -> Parsed:
    """Every cell as a number. `unit`, if known, helps to tell what 1,234 means."""
    digits, cell_unit = series.cells, None
    values = _plain_values(digits)
    if values is None:
        digits, cell_unit = _clean(series, source)
        values = np.array([float(text.replace(",", ".")) for text in digits])
    wild = np.flatnonzero(~(np.abs(values) < _LARGEST))
    if wild.size:
        raise row_error(
            source,
            series.rows[wild[0]],
            f"{quote(series.cells[wild[0]])} is too large to be a reading. "
            "Correct it or delete the row.",
        )
    notes = _check_marks(series, digits, cell_unit or unit, source)
    return Parsed(values, cell_unit, notes)


def _plain_values(cells: list[str]) -> Floats | None:
    """The fast path, for cells of digits alone. float() by itself would also take "1_0"."""
    joined = "\n".join(cells)
    if _NOT_PLAIN.search(joined):
        return None
    if "," in joined:
        cells = [cell.replace(",", ".") for cell in cells]
    try:
        return np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None


def _clean(series: Series, source: str) -> tuple[list[str], str | None]:
    """The digits of every cell, and the unit that the cells share."""
    digits: dict[str, str] = {}
    unit = None
    groupings: set[str] = set()
    for cell, row in zip(series.cells, series.rows, strict=True):
        if cell in digits:
            continue
        number = numeral(cell)
        if not number:
            raise row_error(
                source,
                row,
                f"{quote(cell)} in column {quote(series.name)} is not a number. "
                "Correct it, empty the cell or delete the row.",
            )
        if unit and number.unit and number.unit != unit:
            raise row_error(
                source,
                row,
                f"{quote(cell)} is in {number.unit}, but the rows above are in {unit}. "
                "Use one unit in the whole column.",
            )
        unit = unit or number.unit
        digits[cell] = number.digits
        groupings.add(number.grouping or "")
    for mark in groupings.intersection(".,"):  # beside 35,011.5, the cell 35,003 is a whole number
        for cell, text in digits.items():
            if _THOUSANDS.match(text):
                digits[cell] = text.replace(mark, "")
    return [digits[cell] for cell in series.cells], unit


def _check_marks(
    series: Series, digits: list[str], unit: str | None, source: str
) -> tuple[str, ...]:
    """Refuse a column whose points or commas could be anything but decimal marks."""
    joined = "".join(digits)
    first = {
        mark: next(index for index, text in enumerate(digits) if mark in text)
        for mark in ".,"
        if mark in joined
    }
    if not first:
        return ()
    if len(first) == 2:
        odd, usual = sorted(first, key=lambda mark: (joined.count(mark), -first[mark]))
        raise row_error(
            source,
            series.rows[first[odd]],
            f"{quote(series.cells[first[odd]])} has a {_MARK_NAMES[odd]}, but row "
            f"{series.rows[first[usual]]} has a decimal {_MARK_NAMES[usual]}. "
            "Use one decimal mark in the whole column, and no thousands separators.",
        )
    ((mark, index),) = first.items()
    if mark in series.marks or any(mark in text and not _THOUSANDS.match(text) for text in digits):
        return ()

    # Every mark has three digits after it. Only micrometres run into the thousands.
    example = digits[index]
    decimal, thousands = example.replace(",", "."), example.replace(mark, "")
    whole = [abs(float(text)) for text in digits if mark not in text]
    near_thousands = any(abs(float(thousands)) / 30 < value < 1000 for value in whole)
    foreign_mark = bool(series.marks) or (mark == "," and unit == "um")
    if near_thousands or (foreign_mark and unit not in ("mm", "in", "cm", "m")):
        raise row_error(
            source,
            series.rows[index],
            f"{quote(series.cells[index])} is ambiguous: it may be {decimal} or {thousands}. "
            "Save the file with decimal points and without thousands separators"
            f"{'.' if near_thousands or unit else ', or state its unit.'}",
        )
    return (f"Read the comma as a decimal mark: {example} is {decimal}.",) if mark == "," else ()
