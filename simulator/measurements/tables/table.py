"""Rows of cells to the readings that the user asked for."""

import re
from collections.abc import Sequence

import numpy as np

from simulator.errors import InputError
from simulator.measurements.cells import notation, words
from simulator.measurements.cells.lengths import split_unit
from simulator.measurements.cells.numerals import proven_mark
from simulator.measurements.files.grid import Blocks, head_of
from simulator.measurements.formulas import unprotect
from simulator.measurements.request import Request, quote, row_error
from simulator.measurements.result import Measurements, ids_within_rows
from simulator.measurements.tables import choice, columns, ends, features, limits, ragged
from simulator.measurements.tables.columns import Column
from simulator.measurements.tables.gathering import Gathered, gather
from simulator.measurements.tables.layout import find_layout
from simulator.measurements.tables.parting import Parted, parted
from simulator.measurements.tables.selection import Selection, select

_EXCEL_TEXT = re.compile(r'="([^"]*)"')  # how exporters make Excel keep leading zeros


def read_table(blocks: Blocks, request: Request) -> Measurements:
    """The readings of a table, in the unit that it states, with their ids if asked for."""
    # 1. From the first rows: the header, where the data begin, and which columns to read.
    grids = (ragged.refuse_too_wide(grid, request.source) for grid in blocks)
    filled = (row for grid in grids for row in grid.filled(np.flatnonzero(grid.widths)))
    head = head_of(filled, request.rows)
    if not head:
        raise InputError(f"{request.source}: there are no filled cells. Export them again.")
    rows = parted(head, request.rows[0] if request.rows else None)
    table, measured = _survey(blocks, rows, request)
    if not (request.rows or request.where) and (
        first := ends.first_part(table.sample, measured[0])
    ):
        table, measured = _survey(blocks, rows.starting_at(first), request)
    features.refuse_pooled(table.sample, table.columns, measured, request)
    id_column = choice.id_column(table.columns, measured, request) if request.with_ids else None

    # 2. Through all the rows, keeping only those columns.
    found = gather(table, measured, id_column, request)
    features.refuse_pooled(table.sample | found.glimpses, table.columns, measured, request)
    request.refuse_too_many(found.rows)
    name = columns.joint_name(measured)
    if not len(found.rows) and (table.sample or request.rows):
        within = " in the rows asked for" if request.rows else ""
        raise InputError(f"{request.source}: column {quote(name)} is empty{within}.")

    # 3. With all the readings known: which rows are not parts, and what the limits are.
    marks = _marks(blocks.separator, table.columns, measured)
    written = notation.Written(name, found.cells, found.rows, found.unit, marks)
    parsed = notation.parse(written, request)
    ends.refuse_strangers(table.sample, found, measured[0], parsed.values, request)
    stated, limit_notes = limits.stated_limits(measured, table.columns, parsed.values)

    notes = [*parsed.notes, *limit_notes, *found.notes, *table.near_misses()]
    if len(measured) > 1:
        notes.insert(0, f"Read {len(measured)} columns as one sample, row by row.")
    elif request.with_ids and id_column is None and len(table.columns) > 1 + len(request.where):
        notes.append("No one column stands out as the ids; name it if there is one.")
    return Measurements(
        source=request.source,
        column=name,
        values=parsed.values,
        rows=found.rows,
        ids=_ids(found, measured, id_column, blocks.separator) if request.with_ids else None,
        id_column=id_column.name if id_column else None,
        unit=parsed.unit,
        limits=stated,
        skipped=(*table.layout.skipped(filled_only=bool(request.rows)), *found.skipped),
        notes=tuple(notes),
        columns=tuple(columns.key_of(column, table.columns) for column in measured),
    )


def _survey(blocks: Blocks, rows: Parted, request: Request) -> tuple[Selection, list[Column]]:
    table = select(blocks, find_layout(rows), request)
    measured = choice.measured_columns(table.columns, request)
    if len(table.columns) == 1 and request.columns and table.layout.header and not request.rows:
        _refuse_word_for_first_reading(measured[0], table.layout.header, request)
    return table, measured


def _refuse_word_for_first_reading(column: Column, header: int, request: Request) -> None:
    """In a single column, a word under the asked-for name has been taken for the header."""
    name, *above = (words.fold(split_unit(label)[0]) for label in column.labels)
    wanted = words.fold(split_unit(request.columns[0])[0])
    if wanted != name and wanted in above:
        raise row_error(
            request.source,
            header,
            f"{quote(column.labels[0])} in column {quote(request.columns[0])} is not a "
            "number. Correct it or delete the row.",
        )


def _marks(separator: str | None, every: Sequence[Column], measured: Sequence[Column]) -> str:
    """The decimal marks that the other columns prove, or that the format implies."""
    has_commas = any("," in cell for column in measured for cell in column.sample)
    if separator is None:
        return "" if has_commas else "."
    cells = {cell for column in every if column not in measured for cell in column.sample}
    marks = "".join(set(map(proven_mark, cells)))
    if separator == ",":
        # A quoted "1,234" is also how an English spreadsheet writes thousands.
        return marks if "," in marks and has_commas else "."
    return marks or (".," if separator == ";" else "")


def _ids(
    found: Gathered, measured: Sequence[Column], column: Column | None, separator: str | None
) -> list[str] | None:
    ids = found.ids if column else None
    joined = "".join(found.ids)
    if separator is not None and ("'" in joined or '="' in joined):
        ids = [_unprotect(text) for text in found.ids]
    if len(measured) == 1:
        return ids
    names = [columns.key_of(own, measured) for own in measured]
    return ids_within_rows(ids, found.rows, [names[place] for place in found.places])


def _unprotect(text: str) -> str:
    """An id without the apostrophe that keeps a spreadsheet from running it as a formula."""
    if match := _EXCEL_TEXT.fullmatch(text):
        return match[1]
    return unprotect(text)
