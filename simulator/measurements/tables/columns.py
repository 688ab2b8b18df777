"""A column: what it looks like, and the names that it answers to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from simulator.errors import InputError, suggest
from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import split_unit
from simulator.measurements.cells.numerals import numeral, values_of
from simulator.measurements.request import Answer, NoSuchColumn, Question, Request, listing, quote

Figure = tuple[str, float]  # a number that is not a reading, and its label


@dataclass(frozen=True, eq=False)
class Column:
    position: int  # from 0
    name: str
    labels: tuple[str, ...]  # all that stands above it; the first one gave the name
    unit: str | None = None
    figures: tuple[Figure, ...] = ()  # from the rows above the data, such as limits
    sample: tuple[str, ...] = ()  # its first filled cells

    @cached_property
    def numbers(self) -> list[float]:
        return values_of(self.sample)

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.numbers) >= len(self.sample) > 0

    @property
    def has_fractions(self) -> bool:
        return 2 * sum(number % 1 > 0 for number in self.numbers) > len(self.sample)

    @property
    def is_mostly_distinct(self) -> bool:
        return 2 * len(set(self.sample)) > len(self.sample) or not self.sample

    @property
    def counts_rows(self) -> bool:
        cells = [cell for cell in self.sample if numeral(cell)]
        if self.unit or len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
            return False
        return all(after - before == 1 for before, after in pairwise(map(int, cells)))

    @property
    def holds_codes(self) -> bool:
        """Whether the cells look like A17 or 007: neither words, nor dates, nor quantities."""
        codes = [
            cell
            for cell in self.sample
            if any(map(str.isdigit, cell))
            and (not numeral(cell) or (cell.isdecimal() and cell.startswith("0") and len(cell) > 1))
            and not words.DATE_OR_TIME.fullmatch(cell)
        ]
        return 2 * len(codes) > len(self.sample)

    @property
    def id_rank(self) -> int:
        return max(map(words.id_rank, self.labels[:2]), default=0)

    @property
    def states_a_setting(self) -> bool:
        """Whether it gives the same nominal or limit in every row."""
        constant = len(self.numbers) > 2 and len(set(self.numbers)) == 1
        return constant and bool(words.SETTING.fullmatch(self.name))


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
    raise NoSuchColumn(
        f"{source}: there is no column {quote(name)}. {hint}The columns are {listed(columns)}."
    )


def only(found: Sequence[Column], name: str, source: str) -> Column:
    """The one column that answered to a name."""
    if len(found) > 1:
        raise InputError(
            f"{source}: {len(found)} columns answer to {quote(name)}. "
            f"Give the column's position instead: {listed(found, positions=True)}."
        )
    return found[0]


def several(names: Sequence[str], columns: Sequence[Column], source: str) -> list[Column]:
    """One column for each name. They make one sample, so they cannot differ in unit."""
    found = [only(named(columns, name, source), name, source) for name in names]
    if len(set(found)) < len(found):
        raise InputError(f"{source}: a column is named twice in {listing(map(quote, names))}.")
    if len(units := {column.unit for column in found if column.unit}) > 1:
        raise InputError(
            f"{source}: {listed(found)} are in {' and '.join(sorted(units))}. "
            "Name only columns that hold readings of one feature."
        )
    return found


def which(
    plausible: Sequence[Column], every: Sequence[Column], request: Request, *others: Answer
) -> Question:
    """The question for a file with several columns of readings."""
    answers = [Answer(quote(own.name), "column", key_of(own, every)) for own in plausible]
    doubt = f"several columns could hold the readings. Name the column: {listed(plausible)}."
    return request.ask(doubt, [*answers, *others])


def key_of(column: Column, columns: Sequence[Column]) -> str:
    """A name to which only this column answers."""
    alone = column.labels and sum(other.name == column.name for other in columns) == 1
    typable = "\ufffd" not in column.name  # what a careless conversion leaves of a letter
    return column.name if alone and typable else f"column {column.position + 1}"


def joint_name(columns: Sequence[Column]) -> str:
    """The label that stands over them all, or else their names."""
    shared = [label for label in columns[0].labels if all(label in own.labels for own in columns)]
    if len(columns) > 1 and shared:
        return split_unit(shared[0])[0]
    return ", ".join(column.name for column in columns)


def numbered(columns: Sequence[Column]) -> list[Column]:
    """The first run of columns whose names count, as in 1, 2, 3 or x1, x2, x3."""
    run: list[Column] = []
    expected = None
    for column in columns:
        match = re.fullmatch(r"(\D*)([0-9]{1,4})(\D*)", column.name) if column.labels else None
        if not (match and (match[1], int(match[2]), match[3]) == expected):
            if len(run) > 1:
                break
            run = []
        run.append(column)
        expected = match and (match[1], int(match[2]) + 1, match[3])
    return run if len(run) > 1 else []


def listed(columns: Sequence[Column], positions: bool = False) -> str:
    positions = positions or len({column.name for column in columns}) < len(columns)
    return listing(
        f"{column.position + 1} ({quote(column.name)})" if positions else quote(column.name)
        for column in columns
    )
