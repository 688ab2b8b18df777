"""The number in a cell: its sign, decimal mark, thousands separators and unit."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from simulator.measurements.cells.lengths import length_unit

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
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\deE])")


@dataclass(frozen=True)
class Numeral:
    """A number as a cell spells it."""

    digits: str  # with its own decimal mark, but without grouping or unit
    unit: str | None
    grouping: str | None  # the thousands separator, where the cell alone proves it one

    @property
    def value(self) -> float:
        return float(self.digits.replace(",", "."))

    @property
    def decimals(self) -> int:
        return len(self.digits.replace(",", ".").partition(".")[2])


@lru_cache(maxsize=4096)
def numeral(cell: str) -> Numeral | None:
    """The number in a cell, or None."""
    if len(cell) > _LONGEST:
        return None
    # NFKC mends full-width digits and no-break spaces, but would also turn 10² into 102.
    if not cell.isascii():
        plain = (char if char in "″¹²³" else unicodedata.normalize("NFKC", char) for char in cell)
        cell = "".join(plain).translate(_SIGNS)
    match = _NUMBER.fullmatch(cell.strip())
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
    if not number or THOUSANDS.match(number.digits):
        return ""
    return next((mark for mark in ".," if mark in number.digits), "")


def values_of(cells: Iterable[str]) -> list[float]:
    """The numbers among these cells."""
    return [number.value for number in map(numeral, cells) if number]


def form_of(cell: str) -> str:
    """What the cells of one column have in common: A-17 and B-5 are both "a-9"."""
    return "9" if numeral(cell) else re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell[:200]))
