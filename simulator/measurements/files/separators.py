"""Which character, if any, parts the columns of a text file."""

import csv
import re

from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import split_unit
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.request import quote, row_error

ONE_COLUMN = "\0"  # never occurs in decoded text
SPACES = " "

_COMMA_PAIR = re.compile(r"([+-]?\d+),(\d+)")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},[1-9]\d\d")
_LONGEST_LINE = 20_000  # characters looked at


def detect(sample: dict[int, str], unit: str | None, source: str) -> str:
    """The separator of these filled lines, which are keyed by row number."""
    lines = [line[:_LONGEST_LINE] for line in sample.values()]
    # In order of preference: the later ones also occur inside cells.
    counts = {
        separator: sum(_is_record(line, separator) for line in lines)
        for separator in ("\t", ";", "|", ONE_COLUMN, ",", SPACES)
    }
    most = max(counts.values())
    if not most:
        return next((mark for mark in "\t;|," if mark in lines[-1]), ONE_COLUMN)
    likely = [separator for separator, count in counts.items() if count >= 0.6 * most]
    if likely[0] == ONE_COLUMN and "," in likely:
        return _one_column_or_two(sample, unit, source)
    if likely[0] == "," and SPACES in likely and _commas_are_decimal(lines):
        return SPACES
    if likely[0] == "\t" and SPACES in likely and _tabs_only_align(lines):
        return SPACES
    # Prose above a short table can outvote it, as in "Lot 12 of 40".
    if likely[0] == SPACES:
        return next((mark for mark in counts if _is_record(lines[-1], mark)), SPACES)
    return likely[0]


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return line.split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator), [])]


def _is_record(line: str, separator: str) -> bool:
    """Whether the separator cuts a number out of the line."""
    if separator == ONE_COLUMN:
        if re.search(r"\d \d", line):  # "1 350.5" is far likelier two cells than one
            return False
        return numeral(line.strip().removeprefix('"').removesuffix('"')) is not None
    cells = _split(line, separator)
    if len(cells) < 2 or (separator in "\t " and cells[0].endswith((",", ";"))):
        return False
    return any(map(numeral, cells))


def _commas_are_decimal(lines: list[str]) -> bool:
    """Whether "A1 35,003" has its columns parted by the space."""
    first = next(index for index, line in enumerate(lines) if _is_record(line, ","))
    if first and len(_split(lines[first - 1], ",")) == len(_split(lines[-1], ",")):
        return split_unit(lines[first - 1])[1] is not None and ", " in lines[first - 1]
    tokens = [token for line in lines[first:] for token in line.split() if "," in token]
    return sum(numeral(token) is not None for token in tokens) > 0.6 * len(tokens)


def _tabs_only_align(lines: list[str]) -> bool:
    """Whether runs of tabs line columns up by eye, and so do not stand for empty cells."""
    tabbed = [line.rstrip() for line in lines if "\t" in line.strip()]
    by_tab = {line.count("\t") for line in tabbed}
    return len(by_tab) > 1 and len({len(line.split()) for line in tabbed}) == 1


def _one_column_or_two(sample: dict[int, str], unit: str | None, source: str) -> str:
    """Lines like 35,12 are one number with a decimal comma, or two whole numbers."""
    lines = {row: line.strip() for row, line in sample.items()}
    pairs = {row: match for row, line in lines.items() if (match := _COMMA_PAIR.fullmatch(line))}
    first_number = next(row for row, line in lines.items() if _is_record(line, ONE_COLUMN))
    above = [line for row, line in lines.items() if row < first_number]
    names = _split(above[-1], ",") if above else []
    if len(names) > 1 and any(words.id_rank(name) for name in names):
        return ","
    if not pairs:
        return ONE_COLUMN
    lefts = [pair[1] for pair in pairs.values()]
    counts_up = len(set(lefts)) == len(lefts) > 1
    padded = any(re.match(r"0\d", pair[2]) for pair in pairs.values())
    if len(names) == 1 or (names and split_unit(above[-1])[0] == names[0]):
        return ONE_COLUMN
    if len(names) > 1 and ", " not in above[-1]:
        if not padded:
            return ","
    elif padded or not counts_up:
        thousands = all(_MAYBE_THOUSANDS.fullmatch(pair[0]) for pair in pairs.values())
        if not thousands or unit in ("mm", "in"):
            return ONE_COLUMN
    row, pair = next(iter(pairs.items()))
    raise row_error(
        source,
        row,
        f"{quote(pair[0])} is ambiguous: the comma may be a decimal mark, a thousands separator "
        "or the border between two columns. Put a header above it, such as "
        '"size [mm]" for one column or "id,size" for two.',
    )
