"""A table's first rows, parted into those that speak of the columns and those that are data."""

import re
from dataclasses import dataclass, replace

from simulator.measurements.cells.numerals import form_of, numeral
from simulator.measurements.files.grid import Rows
from simulator.measurements.tables import preamble
from simulator.measurements.tables.preamble import Places, first_cell, label_of, names_columns
from simulator.measurements.tables.strangers import MOST_STRANGERS


@dataclass(frozen=True)
class Parted:
    above: Rows
    data: Rows
    start: int  # the row at which the data begin
    numeric: Places  # the columns that hold numbers
    counting: int | None  # a row above that names columns by counting them

    def starting_at(self, start: int) -> "Parted":
        """With the rows before that one above the data."""
        rows = self.above | self.data
        above = {number: row for number, row in rows.items() if number < start}
        data = {number: row for number, row in rows.items() if number >= start}
        return replace(self, above=above, data=data, start=start)


def parted(rows: Rows, first: int | None) -> Parted:
    """`first` is the row at which the user says that the data begin."""
    wanted = {number: row for number, row in rows.items() if number >= (first or 0)}
    numeric = preamble.numeric_columns(wanted) or preamble.numeric_columns(rows)
    if not numeric:  # a header alone
        header = max(rows, key=lambda number: sum(map(bool, rows[number])))
        places = tuple(range(len(rows[header])))
        return Parted({}, rows, 1, places, None).starting_at(max(header + 1, first or 0))
    if first is None:
        return _as_they_look(rows, numeric)
    return _as_told(_as_they_look(_own_table(rows, numeric, first), numeric), first)


def _as_they_look(rows: Rows, numeric: Places) -> Parted:
    start = preamble.data_start(rows, numeric)
    counting = preamble.counting_header(rows, start)
    if counting:
        as_words = ["name" if numeral(cell) else cell for cell in rows[counting]]
        start = max(counting + 1, preamble.data_start(rows | {counting: as_words}, numeric))
    return Parted({}, rows, 1, numeric, counting).starting_at(start)


def _own_table(rows: Rows, numeric: Places, first: int) -> Rows:
    """Without any other table that stands above the one in which row `first` is."""
    start = preamble.data_start(rows, numeric)
    labels = {first_cell(row) for number, row in rows.items() if number < start}
    records = [number for number in _with_numbers(rows) if start <= number < first]
    for number in reversed([number for number in rows if start < number < first]):
        row = rows[number]
        set_off = number - 1 not in records or first_cell(row) in labels
        if set_off and names_columns(row, numeric) and not re.search(r"\d", first_cell(row)):
            end = max((own for own in records if own < number), default=0)
            return {own: row for own, row in rows.items() if own > end}
    return rows


def _as_told(guess: Parted, first: int) -> Parted:
    if first <= guess.start:  # a header stays a header, but all rows of numbers are data
        rows = (own for own in _with_numbers(guess.above) if own >= first and own != guess.counting)
        told = guess.starting_at(min(rows, default=guess.start))
        return replace(told, counting=guess.counting if guess.counting in told.above else None)
    # A few rows that are passed over may state the limits, unless they are labelled as data are.
    told = guess.starting_at(first)
    passed = {number: row for number, row in guess.data.items() if number < first}
    data = (row for row in _with_numbers(told.data).values() if row not in passed.values())
    forms = {form_of(label_of(row)) for row in data}
    unlike = {number: row for number, row in passed.items() if form_of(label_of(row)) not in forms}
    return replace(told, above=guess.above | (unlike if len(passed) <= MOST_STRANGERS else {}))


def _with_numbers(rows: Rows) -> Rows:
    return {number: row for number, row in rows.items() if any(map(numeral, row))}
