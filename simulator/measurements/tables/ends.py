"""Rows at the top or bottom of the data that are not parts: specifications and summaries.

Their numbers would parse all too well. They are known by two things together: they do not look
like the other rows, and their values stand to the readings as limits or statistics do.
"""

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import Numeral
from simulator.measurements.files.grid import Rows
from simulator.measurements.request import Answer, Request, listing, quote
from simulator.measurements.tables import limits
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.gathering import Gathered
from simulator.measurements.tables.strangers import (
    MOST_STRANGERS,
    Record,
    Strangers,
    records_of,
    strangers_among,
)


def first_part(sample: Rows, column: Column) -> int | None:
    """The row below a specification that heads the data, if there surely is one."""
    # Where files were joined, the specification recurs among the parts.
    records = records_of(sample, column)
    cells = [(own.reading, *own.others) for own in records]
    records = [
        own for at, own in enumerate(records) if cells[at] not in cells[: min(at, MOST_STRANGERS)]
    ]
    top, bottom = strangers_among(records), strangers_among(records[::-1])
    parts = records[len(top.records) : len(records) - len(bottom.records) * bottom.captioned]
    readings = np.array([record.reading.value for record in parts])
    if top.captioned and limits.possible_limits(top.values, readings):
        return top.records[-1].row + 1
    return None


def refuse_strangers(
    sample: Rows, found: Gathered, column: Column, values: Floats, request: Request
) -> None:
    """Ask about the rows that may not be parts. `rows` answers for each end that it reaches."""
    rows = found.rows
    if not len(rows) or (request.rows and rows[-1] >= request.rows[1]):
        return
    tail = records_of(found.tail, column)
    top = strangers_among([] if request.rows else records_of(sample, column))
    bottom = strangers_among(tail[::-1])
    parts = values[_between(rows, [own.row for own in top.records + bottom.records])]

    totals = found.totals | _totals(tail, column)
    doubts = {
        row: f"{quote(label)} marks a summary row, not a part." for row, label in totals.items()
    }
    for end, side in ((top, "below"), (bottom, "above")):
        if doubt := _doubt(end, parts, side):
            doubts = dict.fromkeys((own.row for own in end.records), doubt) | doubts
    if not doubts:
        return
    others = rows[_between(rows, list(doubts))]
    answers = [Answer("all the rows", "rows", (int(rows[0]), int(rows[-1])))]
    # `rows` cannot leave out a subtotal in the middle.
    if len(others) and others[0] - rows[0] + rows[-1] - others[-1] <= len(doubts) + MOST_STRANGERS:
        answers.insert(0, Answer("only the others", "rows", (int(others[0]), int(others[-1]))))
    row = min(totals or doubts)
    raise request.ask(f"{doubts[row]} Delete any row that is not a part.", answers, row)


def _between(rows: Ints, excluded: list[int]) -> slice:
    """The longest stretch of the readings that has none of these rows."""
    starts = np.r_[0, np.searchsorted(rows, sorted(excluded), side="right")]
    stops = np.r_[np.searchsorted(rows, sorted(excluded)), len(rows)]
    longest = np.argmax(stops - starts)
    return slice(int(starts[longest]), int(stops[longest]))


def _totals(tail: list[Record], column: Column) -> dict[int, str]:
    """The last rows' labels that name a statistic, in whichever column."""
    found = {}
    for record in tail:
        for at, label in enumerate(record.others):
            if words.SUMMARY.fullmatch(label[:200]):
                found[record.row] = label
            elif at < column.position and words.MAYBE_SUMMARY.fullmatch(label[:200]):
                # "Max" is also an operator, who then stands among other names or in many rows.
                cells = [own.others[at] for own in tail if at < len(own.others)]
                others = [cell for cell in cells if not words.MAYBE_SUMMARY.fullmatch(cell[:200])]
                among_words = 2 * sum(map(str.isalpha, others)) > len(others)
                if not among_words and cells.count(label) <= max(1, len(tail) // 4):
                    found[record.row] = label
    return found


def _doubt(end: Strangers, parts: Floats, side: str) -> str | None:
    """Why these rows may not be parts. The parts lie on that `side` of them."""
    if not end.records or len(parts) < (2 if end.captioned else 3):
        return None
    for record in end.records:
        if name := _statistic(record.reading, parts, end.captioned):
            return f"{quote(record.label)} stands apart and is the {name} of the rows {side}."
    # A nominal is a round number, and a limit or a count lies outside the readings.
    decimals = max(len(f"{value:.10g}".partition(".")[2]) for value in parts[:100])
    low, high = parts.min(), parts.max()
    unusual = any(not low <= x <= high or round(x, decimals - 2) == x for x in end.values)
    pairs = limits.possible_limits(end.values, parts) if len(end.values) <= 3 else set()
    enclosing = any(lower <= low and high <= upper for lower, upper in pairs)
    far = all(max(low - x, x - high) > 20 * (high - low) > 0 for x in end.values)
    if end.plainly or (end.captioned and unusual) or enclosing or far:
        shown = sorted(end.records, key=lambda record: record.row)
        labels = listing(f"{quote(own.label)} in row {own.row}" for own in shown)
        return f"{labels} {'do' if shown[1:] else 'does'} not look like the other rows."
    return None


def _statistic(number: Numeral, parts: Floats, captioned: bool) -> str | None:
    """The statistic of the parts that the number is, to its own decimals."""
    if parts.min() == parts.max() or (not captioned and np.any(parts == number.value)):
        return None
    statistics = {"mean": parts.mean(), "sum": parts.sum(), "standard deviation": parts.std(ddof=1)}
    slack = 0.51 * 10.0**-number.decimals + 1e-12 * abs(number.value)
    return next(
        (name for name, own in statistics.items() if abs(own - number.value) <= slack), None
    )
