"""From a path to measurements: the one reader behind `fit`, `stock` and `empirical`."""

import stat
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from simulator import ceilings
from simulator.errors import InputError
from simulator.measurements import dfq, lengths, numerals
from simulator.measurements.decoding import decode
from simulator.measurements.result import Measurements
from simulator.measurements.series import Asker, Request, Series, quote, row_error
from simulator.measurements.table import table_series
from simulator.measurements.text import text_grid
from simulator.measurements.workbook import sheet_grid

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # .xls, and any workbook with a password


def read_measurements(
    path: Path,
    *,
    column: str | None = None,
    sheet: str | None = None,
    id_column: str | None = None,
    with_ids: bool = False,
    unit: str | None = None,
    to_unit: str | None = None,
    where: Mapping[str, str] | None = None,
    rows: tuple[int, int] | None = None,
    most: int | None = None,
    asker: Asker = "fit",
) -> Measurements:
    """Read one column of readings, or raise an InputError that names the row and the mend.

    `unit` is what the user declares the file to be in. With `to_unit`, the values are converted
    from the declared or stated unit; if neither is known, they are taken to be in `to_unit`.
    """
    source = str(path)
    unit, to_unit = _known_unit(unit, source), _known_unit(to_unit, source)
    request = Request(source, column, id_column, with_ids, where or {}, rows)
    series = _series(Path(path), sheet, unit or to_unit, request)
    if not series.cells and not with_ids:
        raise InputError(f"{source}: there are no readings under the header. Export them again.")
    if most is not None and len(series.cells) > most:
        raise InputError(f"{source}: holds more than the limit of {most:,} parts.")
    parsed = numerals.parse(series, series.unit or unit or to_unit, source)
    if series.ids is not None:
        _check_ids(series.ids, series, source)
    found = Measurements(
        source,
        series.name,
        parsed.values,
        series.rows,
        series.ids,
        series.id_column,
        _agreed_unit(series, parsed.unit, unit, source) or to_unit,
        series.limits,
        series.skipped,
        series.notes + parsed.notes,
    )
    return _converted(found, to_unit) if to_unit else found


def _known_unit(text: str | None, source: str) -> str | None:
    if text is None:
        return None
    if unit := lengths.length_unit(text):
        return unit
    raise InputError(
        f"{source}: unknown unit {quote(text)}. Choose from: {', '.join(lengths.MICROMETRES)}."
    )


def _load(path: Path, source: str) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{source}: this is {kind}. Name a measurement file.")
        if status.st_size > ceilings.MAX_FILE_BYTES:
            raise InputError(
                f"{source}: the file has {status.st_size / 1e6:,.0f} MB, past the limit of "
                f"{ceilings.MAX_FILE_BYTES / 1e6:g} MB. Export fewer rows or columns."
            )
        return path.read_bytes()
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError) as error:  # ValueError: a name that no file can have
        raise InputError(
            f"{source}: the file cannot be read ({getattr(error, 'strerror', error)}). "
            "Check its name and permissions, and close it in other programs."
        ) from None


def _series(path: Path, sheet: str | None, unit: str | None, request: Request) -> Series:
    """The asked-for column. The content decides the format, since exporters misname files."""
    source = request.source
    data = _load(path, source)
    if data.startswith(_OLD_OFFICE):
        raise InputError(
            f"{source}: this is an old .xls workbook, or one with a password. "
            "Save it as xlsx without a password, or as CSV."
        )
    if data.startswith(_ZIP):
        grid, name = sheet_grid(data, sheet, source)
        series = table_series(grid, replace(request, source=f"{source}, sheet {quote(name)}"))
        return replace(series, notes=(f"Read sheet {quote(name)}.", *series.notes))

    decoded = decode(data, source)
    if not decoded.text or decoded.text.isspace():
        raise InputError(f"{source}: the file is empty. Export the measurements again.")
    if path.suffix.lower() == ".dfq" or dfq.is_dfq(decoded.text):
        series = dfq.dfq_series(decoded.text, request)
    else:
        series = table_series(text_grid(decoded.text, unit, source), request)
    notes = [f"Took the encoding to be {decoded.encoding}."] if decoded.guessed else []
    if sheet is not None:
        notes.append(f"The file is not a workbook, so sheet {quote(sheet)} does not apply.")
    return replace(series, notes=(*notes, *series.notes))


def _check_ids(ids: list[str], series: Series, source: str) -> None:
    # Sorting hashes stays fast at a million ids, where a set outgrows the processor's cache.
    hashes = np.sort(np.fromiter(map(hash, ids), np.int64, len(ids)))
    if all(ids) and np.all(hashes[1:] != hashes[:-1]):
        return
    seen: dict[str, int] = {}
    for text, row in zip(ids, series.rows.tolist(), strict=True):
        if not text:
            raise row_error(
                source,
                row,
                f"the id in column {quote(series.id_column or '')} is blank. "
                "Give the part an id, or delete the row.",
            )
        if text in seen:
            raise row_error(
                source,
                row,
                f"duplicate id {quote(text)}, which row {seen[text]} has too. "
                "Keep one reading of each part, or name another id column.",
            )
        seen[text] = row


def _agreed_unit(
    series: Series, in_cells: str | None, declared: str | None, source: str
) -> str | None:
    if series.unit and in_cells and series.unit != in_cells:
        raise InputError(
            f"{source}: the header of {quote(series.name)} says {series.unit}, but its cells say "
            f"{in_cells}. Correct one of them."
        )
    stated = series.unit or in_cells
    if stated and declared and stated != declared:
        raise InputError(
            f"{source}: the unit is given as {declared}, but the file says that "
            f"{quote(series.name)} is in {stated}. Leave the unit out, or correct the file."
        )
    return stated or declared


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
