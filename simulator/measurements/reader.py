"""From a path to measurements: the one reader behind `fit`, `stock` and `empirical`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from simulator.errors import InputError
from simulator.measurements.cells import lengths
from simulator.measurements.decoding import open_text
from simulator.measurements.files import formats
from simulator.measurements.files.text import text_blocks
from simulator.measurements.files.workbook import sheet_blocks
from simulator.measurements.qdas.characteristics import read_qdas
from simulator.measurements.request import ANY, Asker, Request, quote, row_error
from simulator.measurements.result import Measurements
from simulator.measurements.tables.table import read_table


def read_measurements(
    path: Path,
    *,
    column: str | Sequence[str] | None = None,
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
    rows: Sequence[int] | None = None,
    id_column: str | None = None,
    with_ids: bool = False,
    unit: str | None = None,
    to_unit: str | None = None,
    most: int | None = None,
    asker: Asker = "fit",
) -> Measurements:
    """Read the readings of one feature, or raise an InputError that names the row and the mend.

    `unit` is what the user declares the file to be in. With `to_unit`, the values are converted
    from the declared or stated unit; if neither is known, they are taken to be in `to_unit`.
    Reading stops once there are more than `most` readings. Advice is worded for the `asker`.
    """
    source = str(path)
    unit, to_unit = _known_unit(unit, source), _known_unit(to_unit, source)
    request = Request(
        source=source,
        asker=asker,
        columns=_column_names(column),
        sheet=sheet,
        where=_conditions(where),
        rows=_row_range(rows),
        id_column=id_column,
        with_ids=with_ids,
        unit=unit or to_unit,
        most=most,
    )
    found = replace(_read(Path(path), request), source=source)
    if not len(found.values) and not with_ids:
        raise InputError(f"{source}: there are no readings under the header. Export them again.")
    if found.ids is not None:
        _check_ids(found.ids, found)
    if found.unit and unit and found.unit != unit:
        raise InputError(
            f"{source}: the unit is given as {unit}, but the file says that "
            f"{quote(found.column)} is in {found.unit}. Leave the unit out, or correct the file."
        )
    cut = ["Left out all but rows {}-{}, as asked.".format(*request.rows)] if request.rows else []
    found = replace(
        found,
        unit=found.unit or request.unit,
        where={name: [text] for name, text in request.where.items() if text != ANY},
        notes=(*cut, *found.notes),
    )
    return _converted(found, to_unit) if to_unit else found


def _read(path: Path, request: Request) -> Measurements:
    """The content decides the format, since exporters misname files."""
    data = formats.load(path)
    if formats.is_workbook(data):
        blocks, name = sheet_blocks(data, request)
        found = read_table(blocks, replace(request, source=f"{path}, sheet {quote(name)}"))
        return replace(found, notes=(f"Read sheet {quote(name)}.", *found.notes))

    text = open_text(data, request.source)
    formats.refuse_foreign_text(text.start, request.source)
    if formats.is_qdas(path, text.start):
        found = read_qdas(path, text, request)
    else:
        found = read_table(text_blocks(text, request), request)
    notes = [f"Took the encoding to be {text.encoding}."] if text.guessed else []
    if request.sheet is not None:
        notes.append(f"The file is not a workbook, so sheet {quote(request.sheet)} does not apply.")
    return replace(found, notes=(*notes, *found.notes))


def _column_names(column: Any) -> tuple[str, ...]:
    if column is None:
        return ()
    return tuple(map(str, column)) if isinstance(column, list | tuple) else (str(column),)


def _conditions(where: Any) -> dict[str, str]:
    if not isinstance(where, Mapping | None):
        raise InputError(
            f'where pairs columns with values, as in {{"feature": "bore"}}, not {where!r}.'
        )
    return {str(name): str(text) for name, text in (where or {}).items()}


def _row_range(rows: Any) -> tuple[int, int] | None:
    match rows:
        case None:
            return None
        case [Integral(), Integral()] if 1 <= rows[0] <= rows[1]:
            return int(rows[0]), int(rows[1])
    raise InputError(f"rows must be the first and then the last row of data, from 1, not {rows!r}.")


def _known_unit(text: str | None, source: str) -> str | None:
    if text is None:
        return None
    if unit := lengths.length_unit(text):
        return unit
    raise InputError(
        f"{source}: unknown unit {quote(text)}. Choose from: {', '.join(lengths.MICROMETRES)}."
    )


def _check_ids(ids: list[str], found: Measurements) -> None:
    # Sorting hashes stays fast at a million ids, where a set outgrows the processor's cache.
    hashes = np.sort(np.fromiter(map(hash, ids), np.int64, len(ids)))
    if all(ids) and np.all(hashes[1:] != hashes[:-1]):
        return
    seen: dict[str, int] = {}
    for text, row in zip(ids, found.rows.tolist(), strict=True):
        if not text:
            raise row_error(
                found.source,
                row,
                f"the id in column {quote(found.id_column or '')} is blank. "
                "Give the part an id, or delete the row.",
            )
        if text in seen:
            raise row_error(
                found.source,
                row,
                f"duplicate id {quote(text)}, which row {seen[text]} has too. "
                "Keep one reading of each part, or name another id column.",
            )
        seen[text] = row


def _converted(found: Measurements, to_unit: str) -> Measurements:
    if found.unit is None or found.unit == to_unit:
        return found
    if found.unit not in lengths.MICROMETRES:
        raise InputError(
            f"{found.source}: {quote(found.column)} is in {quote(found.unit)}, which is not a "
            "known unit of length. Name another column, or correct the unit in the file."
        )
    stated = None
    if found.limits:
        lower, upper = lengths.convert(np.array(found.limits), found.unit, to_unit).tolist()
        stated = (lower, upper)
    return replace(
        found,
        values=lengths.convert(found.values, found.unit, to_unit),
        unit=to_unit,
        limits=stated,
        notes=(*found.notes, f"Converted from {found.unit} to {to_unit}."),
    )
