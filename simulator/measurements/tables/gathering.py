"""One pass through the chosen rows, which keeps the readings and what is needed to judge them."""

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from simulator.arrays import Ints
from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import any_unit
from simulator.measurements.cells.notation import Cells
from simulator.measurements.files.grid import Grid, Rows
from simulator.measurements.request import Request, row_error
from simulator.measurements.tables import ragged
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.layout import Layout
from simulator.measurements.tables.selection import Selection
from simulator.measurements.tables.strangers import END_ROWS

_ENDS_WITHOUT_A_DIGIT = re.compile(r"\0(?<!\d\0)")
_MOST_SKIPPED = 100_000  # rows that are listed one by one


@dataclass
class Gathered:
    unit: str | None
    # For each reading:
    cells: Cells = field(default_factory=Cells)
    rows: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    ids: list[str] = field(default_factory=list)
    places: list[int] = field(default_factory=list)  # among several columns, if ids are wanted
    # Whole rows with readings:
    glimpses: Rows = field(default_factory=dict)  # here and there
    tail: Rows = field(default_factory=dict)  # the last ones
    totals: dict[int, str] = field(default_factory=dict)  # labels like "Subtotal", by row

    skipped: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def gather(
    table: Selection, measured: Sequence[Column], id_column: Column | None, request: Request
) -> Gathered:
    """Stops early once there are more readings than the request allows."""
    found = Gathered(next((column.unit for column in measured if column.unit), None))
    positions, layout = [column.position for column in measured], table.layout
    with_fractions = [own for own in table.columns if any(x % 1 for x in own.numbers)]
    # Among several features a row, a column of units speaks only for the one before it.
    alone = sum(not own.states_a_setting for own in with_fractions) <= len(measured)
    unit_columns = [
        own.position
        for own in table.columns
        if words.UNIT.fullmatch(own.name) and (alone or own.position == positions[-1] + 1)
    ]
    rows, unlisted = [found.rows], 0
    tail: deque[tuple[Grid, int]] = deque(maxlen=END_ROWS)
    for grid, chosen in table:
        cells = grid.take(positions, chosen)
        kept, skipped = _readings(grid, chosen, cells, positions, layout)
        unlisted += max(0, len(found.skipped) + len(skipped) - _MOST_SKIPPED)
        found.skipped += skipped[: _MOST_SKIPPED - len(found.skipped)]
        holders = np.repeat(chosen, len(positions))[kept.ravel()]  # the row of each reading
        indices = chosen[kept.any(axis=1)]
        if table.blocks.separator is not None and len(with_fractions) > 1:
            ragged.refuse_short_rows(grid, indices, layout, table.columns[-1], request.source)
        for position in unit_columns:
            found.unit = _one_unit(grid, indices, position, found.unit, request.source)

        found.cells.add(cells if kept.all() else list(compress(cells, kept.flat)))
        rows.append(grid.numbers[holders].astype(np.int32))
        if id_column:
            found.ids += grid.take([id_column.position], holders)
        if request.with_ids and len(positions) > 1:
            found.places += np.nonzero(kept)[1].tolist()
        found.glimpses.update(grid.filled(indices[:: 1 + found.cells.count // 200]))
        tail.extend((grid, index) for index in indices[-END_ROWS:].tolist())
        found.totals = found.totals or _totals(grid, indices, table.columns[0].position)
        if request.most is not None and found.cells.count > request.most:
            break
    found.rows = np.concatenate(rows)
    found.tail = {int(grid.numbers[index]): grid.row(index) for grid, index in tail}
    if unlisted:
        found.notes.append(f"Skipped {unlisted:,} more rows without a reading further down.")
    return found


def _readings(
    grid: Grid, chosen: Ints, cells: list[str], positions: list[int], layout: Layout
) -> tuple[np.ndarray, list[tuple[int, str]]]:
    """Which cells are readings (rows × columns), and why each row without any can be skipped.

    A cell that is neither a number nor to be skipped is kept, so that it will be refused.
    """
    above = {row[at] for row in layout.repeatable for at in positions if at < len(row)}
    odd = {cell for cell in set(cells) if not cell[-1:].isdigit() or cell in above}
    firsts = grid.cells[grid.starts[chosen]].tolist()
    shape = len(chosen), len(positions)
    if not odd and "#" not in "".join(firsts):
        return np.ones(shape, bool), []
    kept = np.array(list(map(bool, cells))).reshape(shape)
    doubtful = {index // len(positions) for index, cell in enumerate(cells) if cell in odd}
    doubtful |= {index for index, cell in enumerate(firsts) if cell[:1] == "#"}
    skipped = []
    for offset in sorted(doubtful):
        row = grid.row(chosen[offset])
        if not any(row):
            why = "empty"
        elif ragged.is_comment(row):
            why = "comment"
        elif not kept[offset].any():
            why = "no reading"
        elif row in layout.repeatable:
            why = "repeated header"
        elif all(words.RULE.fullmatch(cell[:200]) for cell in row if cell):
            why = "rule"
        else:
            continue
        kept[offset] = False
        skipped.append((int(grid.numbers[chosen[offset]]), why))
    return kept, skipped


def _one_unit(
    grid: Grid, indices: Ints, position: int, unit: str | None, source: str
) -> str | None:
    """The unit so far, checked against a column of units."""
    cells = grid.take([position], indices)
    for cell in dict.fromkeys(cells):
        stated = any_unit(cell)
        if unit and stated and stated != unit:
            raise row_error(
                source,
                grid.numbers[indices[cells.index(cell)]],
                f"this reading is in {stated}, but the column is in {unit}. "
                "Use one unit in the whole column.",
            )
        unit = unit or stated
    return unit


def _totals(grid: Grid, indices: Ints, position: int) -> dict[int, str]:
    """The first row that is labelled as a summary. Subtotals can stand anywhere."""
    labels = grid.take([position], indices)
    if not _ENDS_WITHOUT_A_DIGIT.search("\0".join([*labels, ""])):  # spares most ids the search
        return {}
    for label in dict.fromkeys(labels):
        if words.SUMMARY.fullmatch(label[:200]):
            return {int(grid.numbers[indices[labels.index(label)]]): label}
    return {}
