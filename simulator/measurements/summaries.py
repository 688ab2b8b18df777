"""Rows such as "Mean" among the readings, whose numbers would parse all too well."""

import math
from itertools import filterfalse

import numpy as np

from simulator.arrays import Ints
from simulator.measurements import words
from simulator.measurements.grid import Grid
from simulator.measurements.layout import Column, Layout
from simulator.measurements.numerals import numeral
from simulator.measurements.series import quote, row_error

_TAIL = 30  # rows at the end in which every column is searched
_LONGEST_LABEL = 60


def refuse_summary_rows(
    grid: Grid, layout: Layout, value: Column, indices: Ints, cells: list[str], source: str
) -> None:
    """Raise at the first row that sums up the others."""
    found = []
    for column in layout.columns:
        # Subtotals can stand anywhere, and have their label in the first column.
        searched = indices if column is layout.columns[0] else indices[-_TAIL:]
        labels = grid.column(column.position, searched)
        for label in dict.fromkeys(filterfalse(_is_code, labels)):
            if _is_summary(label, column, value):
                found.append((searched[labels.index(label)], label))
                break
    if found:
        index, label = min(found)
        raise row_error(
            source,
            grid.numbers[index],
            f"{quote(label)} marks a summary row, not a part. Delete the summary rows.",
        )
    if statistic := _unlabelled(grid, indices, cells):
        raise row_error(
            source,
            grid.numbers[indices[-1]],
            f"{quote(cells[-1])} stands apart and is the {statistic} of the rows above: a summary "
            "row, not a part. Delete it.",
        )


def _is_code(label: str) -> bool:
    """A quick way past most ids, which spares a million of them the search for words."""
    return not label.isalpha() if label.isalnum() else label[-1:].isdigit() and "=" not in label


def _is_summary(label: str, column: Column, value: Column) -> bool:
    if len(label) > _LONGEST_LABEL:
        return False
    if words.SUMMARY.fullmatch(label):
        return True
    if not words.MAYBE_SUMMARY.fullmatch(label) or column.position > value.position:
        return False
    others = [cell for cell in column.sample if not words.MAYBE_SUMMARY.fullmatch(cell)]
    among_words = 2 * sum(cell.isalpha() for cell in others) > len(others)
    return not among_words and column.sample.count(label) <= max(1, len(value.sample) // 4)


def _unlabelled(grid: Grid, indices: Ints, cells: list[str]) -> str | None:
    """The statistic that the last row holds, if its place or its form also sets it apart."""
    if len(cells) < 4 or not (last := numeral(cells[-1])):
        return None
    before = indices[-_TAIL:-1]
    after_gap = indices[-1] - indices[-2] > 1 and bool(np.all(np.diff(before) == 1))
    filled = [sum(map(bool, grid.row(index))) for index in indices[-_TAIL:]]
    longer = len(cells[-1]) > max(map(len, cells[-_TAIL:-1])) + 1
    if not (after_gap or longer or filled[-1] < min(filled[:-1])):
        return None
    numbers = [number.value for cell in cells[:-1] if (number := numeral(cell))]
    if len(set(numbers)) < 2 or last.value in numbers:
        return None
    decimals = len(last.digits.replace(",", ".").partition(".")[2])
    for statistic, expected in (("mean", sum(numbers) / len(numbers)), ("sum", sum(numbers))):
        if math.isclose(last.value, expected, rel_tol=1e-12, abs_tol=0.51 * 10.0**-decimals):
            return statistic
    return None
