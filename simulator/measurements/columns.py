"""Which column holds the readings, and which the ids."""

from collections.abc import Sequence
from itertools import pairwise

from simulator.errors import InputError, suggest
from simulator.measurements import words
from simulator.measurements.layout import Column
from simulator.measurements.lengths import MICROMETRES, split_unit
from simulator.measurements.numerals import numeral
from simulator.measurements.series import quote

_MOST_CHOICES = 30


def named(columns: Sequence[Column], name: str, source: str) -> list[Column]:
    """The columns that answer to a name, or else the one at that position."""
    exact, bare = words.fold(name), words.fold(split_unit(name)[0])
    tests = (
        lambda column: name.strip() in column.labels[:1],
        lambda column: exact in map(words.fold, column.labels),
        lambda column: bare in (words.fold(split_unit(label)[0]) for label in column.labels),
        lambda column: exact.removeprefix("column ") == str(column.position + 1),
    )
    for test in tests:
        if found := list(filter(test, columns)):
            return found
    hint = suggest(name, [column.name for column in columns])
    hint = f"{hint} " if hint.startswith("Did") else ""
    raise InputError(
        f"{source}: there is no column {quote(name)}. {hint}The columns are {_listing(columns)}."
    )


def only(found: Sequence[Column], name: str, source: str) -> Column:
    """The one column that answered to a name."""
    if len(found) > 1:
        raise InputError(
            f"{source}: {len(found)} columns answer to {quote(name)}. "
            f"Give the column's position instead: {_listing(found, positions=True)}."
        )
    return found[0]


def only_plausible(plausible: Sequence[Column], source: str) -> Column:
    """The one column that could hold the readings."""
    if len(plausible) > 1:
        raise InputError(
            f"{source}: several columns could hold the readings. "
            f"Name the column: {_listing(plausible)}."
        )
    return plausible[0]


def value_column(columns: Sequence[Column], id_name: str | None, source: str) -> Column:
    """The column of readings, when the user has named none."""
    ids = named(columns, id_name, source) if id_name else []
    candidates = [column for column in columns if column not in ids and not _is_bookkeeping(column)]
    numeric = [column for column in candidates if _is_numeric(column)]
    measured = [column for column in numeric if not _counts_rows(column)]
    # Failing a column of numbers, the one that should be: its first bad cell is the best message.
    faulty = [column for column in candidates if column not in numeric and _is_faulty(column)]
    plausible = (
        (measured + faulty) or numeric or candidates or (columns if len(columns) == 1 else [])
    )
    if not plausible:
        raise InputError(
            f"{source}: no column looks like readings. Name the column: {_listing(columns)}."
        )
    return only_plausible(plausible, source)


def id_column(
    columns: Sequence[Column], value: Column, name: str | None, source: str
) -> Column | None:
    """The column of ids: the named one, or the only plausible one."""
    others = [column for column in columns if column is not value]
    if name is not None:
        found = [column for column in named(columns, name, source) if column is not value]
        if not found:
            raise InputError(f"{source}: {quote(name)} holds the readings. Name another id column.")
        return only(_beside(found, value, columns), name, source)
    others = [column for column in others if not column.unit and not _has_fractions(column)]
    for test in (
        lambda column: _id_rank(column) == 2,
        lambda column: _id_rank(column) == 1 and _mostly_distinct(column),
        lambda column: _holds_codes(column) and not words.is_circumstance(column.name),
        lambda column: not column.labels and _counts_rows(column),
    ):
        if found := _beside(list(filter(test, others)), value, columns):
            if len(found) > 1:
                found = list(filter(_mostly_distinct, found))
            return found[0] if len(found) == 1 else None
    return None


def _beside(found: list[Column], value: Column, columns: Sequence[Column]) -> list[Column]:
    """Of a column that is repeated for each characteristic, the copy that goes with `value`."""
    if len(found) < 2 or len({words.fold(column.name) for column in found}) > 1:
        return found
    ids_lead = found[0].position < value.position and not any(
        column.position < found[0].position and _has_fractions(column) for column in columns
    )
    if ids_lead:
        return [column for column in found if column.position < value.position][-1:]
    return [column for column in found if column.position > value.position][:1] or found


def _id_rank(column: Column) -> int:
    return max(map(words.id_rank, column.labels[:2]), default=0)


def _is_bookkeeping(column: Column) -> bool:
    if column.unit:
        return column.unit not in MICROMETRES
    if words.is_circumstance(column.name) or words.UNIT.fullmatch(column.name):
        return True
    # "ID" also stands for inner diameter.
    return bool(words.id_rank(column.name)) and not _has_fractions(column)


def _is_numeric(column: Column) -> bool:
    return 2 * sum(numeral(cell) is not None for cell in column.sample) >= len(column.sample) > 0


def _is_faulty(column: Column) -> bool:
    """Whether a column that is mostly not numbers was still meant to be."""
    spoilt = sum(
        bool(words.NO_READING.fullmatch(cell[:200]))
        and any(map(str.isdigit, cell))
        and not words.DATE_OR_TIME.fullmatch(cell)
        for cell in column.sample
    )
    return bool(column.sample) and (column.unit is not None or 2 * spoilt > len(column.sample))


def _has_fractions(column: Column) -> bool:
    numbers = filter(None, map(numeral, column.sample))
    return 2 * sum(number.value % 1 > 0 for number in numbers) > len(column.sample)


def _counts_rows(column: Column) -> bool:
    cells = [cell for cell in column.sample if numeral(cell)]
    if column.unit or len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return False
    return all(after - before == 1 for before, after in pairwise(map(int, cells)))


def _mostly_distinct(column: Column) -> bool:
    return 2 * len(set(column.sample)) > len(column.sample) or not column.sample


def _holds_codes(column: Column) -> bool:
    """Whether the cells look like A17 or 007: neither words, nor dates, nor quantities."""
    codes = [
        cell
        for cell in column.sample
        if any(map(str.isdigit, cell))
        and (not numeral(cell) or (cell.isdecimal() and cell.startswith("0") and len(cell) > 1))
        and not words.DATE_OR_TIME.fullmatch(cell)
    ]
    return 2 * len(codes) > len(column.sample) and _mostly_distinct(column)


def _listing(columns: Sequence[Column], positions: bool = False) -> str:
    positions = positions or len({column.name for column in columns}) < len(columns)
    names = [
        f"{column.position + 1} ({quote(column.name)})" if positions else quote(column.name)
        for column in columns[:_MOST_CHOICES]
    ]
    return ", ".join(names) + ", ..." * (len(columns) > _MOST_CHOICES)
