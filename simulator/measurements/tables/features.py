"""A table with a row for each part and feature, whose readings must not be pooled into one sample.

Some column then says which feature a row is of. It is known by what it does: it parts the readings
into groups that lie far apart, or its values take turns, or each id comes once with each of them.
A column of operators or machines does none of this, or has a name that says what it is.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from simulator.arrays import Floats
from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import form_of, numeral, values_of
from simulator.measurements.files.grid import SAMPLE_ROWS, Rows, cell_at
from simulator.measurements.request import ANY, Answer, Request, listing, quote
from simulator.measurements.tables import columns
from simulator.measurements.tables.choice import chosen_by
from simulator.measurements.tables.columns import Column

# How many times their own spread two groups must lie apart to be of different features: by a
# column of names, by any other column, and by one whose groups may be repeated readings of a part.
_APART, _FAR_APART, _WORLDS_APART = 3, 20, 100


@dataclass(frozen=True, eq=False)
class _Key:
    """A column beside the readings."""

    column: Column
    cells: list[str]  # one for each reading

    @cached_property
    def values(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @property
    def repeats(self) -> bool:
        return 1 < len(self.values) <= 0.7 * len(self.cells)

    @property
    def may_name_features(self) -> bool:
        """Whether it holds names, and not those of the circumstances of measuring."""
        values = self.values
        other = (numeral, words.DATE_OR_TIME.fullmatch, words.VERDICT.fullmatch)
        if any(2 * sum(bool(test(value)) for value in values) >= len(values) for test in other):
            return False
        if all(len(value) == 1 and value.isascii() for value in values):  # size classes, spindles
            return False
        return "" not in values and not words.is_circumstance(self.column.name)

    @property
    def numbers_parts(self) -> bool:
        """Whether it is headed like ids, and has codes of one pattern."""
        form, *other_forms = set(map(form_of, self.values))
        return bool(self.column.id_rank) and "9" in form and not other_forms

    @property
    def may_name_parts(self) -> bool:
        column = self.column
        if words.is_circumstance(column.name) or column.has_fractions:
            return False
        return column.id_rank == 2 or column.holds_codes or (column.id_rank == 1 and self.repeats)


def refuse_pooled(
    rows: Rows, every: Sequence[Column], measured: Sequence[Column], request: Request
) -> None:
    """Ask which feature is meant, if these rows are of several."""
    at = measured[0].position
    records = [rows[number] for number in sorted(rows) if numeral(cell_at(rows[number], at))]
    if len(records) < 2 or ANY in request.where.values():
        return
    readings = np.array(values_of(row[at] for row in records))
    keys = [
        _Key(column, [cell_at(row, column.position) for row in records])
        for column in every
        if column not in measured and column not in chosen_by(every, request)
    ]
    keys = [key for key in keys if len(key.values) > 1]
    if not np.all(np.abs(readings) < 1e15):  # the cell will be refused
        return
    dividers = [key for key in keys if words.FEATURE.fullmatch(key.column.name)]
    dividers = dividers or [key for key in keys if _divides(key, keys, readings)]
    # Who gives `rows` has looked at the file, and is not stopped by a mere suspicion.
    if not dividers and not request.rows:
        dividers = [
            key for key in keys if _cycles(key, keys, request) or _of_one_part(key, readings)
        ]
    if not dividers:
        return
    key = _best_named(dividers, keys)
    name, values = columns.key_of(key.column, every), list(filter(None, key.values))
    answers = [Answer(quote(own), "where", {**request.where, name: own}) for own in values]
    answers.append(Answer("all as one sample", "where", {**request.where, name: ANY}))
    raise request.ask(
        f"the rows seem to be of several features, which {quote(key.column.name)} tells apart: "
        f"{listing(map(quote, values))}.",
        answers,
    )


def _divides(key: _Key, keys: list[_Key], readings: Floats) -> bool:
    if key.column.is_numeric and _is_nominal(key, readings):
        return True
    if not key.repeats:
        return False
    if key.numbers_parts:
        return _apart(key, readings, _WORLDS_APART)
    own_ids = any(other.may_name_parts and not other.repeats for other in keys)
    return _apart(key, readings, _APART if key.may_name_features and not own_ids else _FAR_APART)


def _is_nominal(key: _Key, readings: Floats) -> bool:
    """Whether the readings follow this column from one round size to another."""
    sizes = np.array(values_of(key.cells))
    if len(sizes) < len(readings) or not np.all(np.abs(sizes) < 1e15) or key.column.counts_rows:
        return False
    stray, spread = np.abs(readings - sizes).max(), np.ptp(sizes)
    if words.SETTING.fullmatch(key.column.name):
        return bool(stray < spread / 10)
    rounder = np.mean(sizes == sizes.round(1)) > 0.8 > np.mean(readings == readings.round(2))
    return bool(rounder and stray < spread / 100)


def _apart(key: _Key, readings: Floats, times: float) -> bool:
    """Whether a gap of `times` their spread lies between two groups, with many rows each side."""
    groups = defaultdict(list)
    for cell, reading in zip(key.cells, readings.tolist(), strict=True):
        groups[cell].append(reading)
    # Without its outer tenths, a group's span is not stretched by a wild reading.
    ordered = [sorted(group) for group in groups.values() if len(group) > 1]
    spans = sorted((own[len(own) // 10], own[-1 - len(own) // 10], len(own)) for own in ordered)
    steps = np.diff(np.unique(readings))
    below = 0
    for (low, top, count), (bottom, high, _) in pairwise(spans):
        below += count
        spread = max(top - low, high - bottom, steps.min() if len(steps) else np.inf)
        if bottom - top > times * spread and 0.1 <= below / len(readings) <= 0.9:
            return True
    return False


def _cycles(key: _Key, keys: list[_Key], request: Request) -> bool:
    """Whether each part seems to have one row for each of the column's values."""
    if not (key.repeats and key.may_name_features) or key.numbers_parts:
        return False
    ids = [other for other in keys if other is not key and other.may_name_parts]
    if ids:
        pairs = (set(zip(own.cells, key.cells, strict=True)) for own in ids if own.repeats)
        return any(len(own) == len(key.cells) for own in pairs)
    cells = key.cells[:SAMPLE_ROWS]
    lag = len(set(cells))
    turns = [cells[at] == cells[at + lag] != cells[at + 1] for at in range(len(cells) - lag)]
    if len(turns) >= lag > 1 and sum(turns) >= 0.8 * len(turns):
        return True
    # Equal runs of each may as well be lots, and only a pick list has much to lose by that.
    runs = [len(list(run)) for _, run in groupby(key.cells)]
    return request.asker == "stock" and runs == runs[:1] * len(key.values)


def _of_one_part(key: _Key, readings: Floats) -> bool:
    """Whether each row has a name of its own, and a reading of quite another size."""
    if key.repeats or not key.may_name_features or key.column.id_rank == 2:
        return False
    decimals = next((own for own in range(6) if np.all(readings == readings.round(own))), 0)
    # A gauge that reads to 0.001 is not used on a feature that spreads by 5.
    wide = decimals > 2 and np.ptp(readings) > max(5000 * 10.0**-decimals, readings.max() / 3)
    return bool(wide and readings.min() > -readings.max() / 10 and not key.column.holds_codes)


def _best_named(dividers: list[_Key], keys: list[_Key]) -> _Key:
    """The column by which a person would name the features that the dividers part."""
    named = [key for key in dividers if words.FEATURE.fullmatch(key.column.name)]
    if worded := named or [key for key in dividers if key.may_name_features]:
        return max(worded, key=lambda key: (not key.may_name_parts, len(key.values)))
    divider = dividers[0]
    for key in keys:  # the names of a single part's features do not repeat
        finer = len(set(zip(key.cells, divider.cells, strict=True))) == len(key.values)
        if (
            finer
            and key.may_name_features
            and (key.repeats or len(set(map(form_of, key.cells))) > 1)
        ):
            return key
    return divider
