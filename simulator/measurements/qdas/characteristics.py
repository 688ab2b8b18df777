"""The readings of the chosen characteristics, with their names, units, limits and ids."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from simulator.errors import InputError
from simulator.measurements.cells import notation
from simulator.measurements.cells.lengths import any_unit, split_unit
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.decoding import Text, open_text
from simulator.measurements.files import formats
from simulator.measurements.qdas.lines import ATTRIBUTE, BATCH, PART_ID, VALUE, Contents
from simulator.measurements.request import ANY, Request, quote, row_error
from simulator.measurements.result import Measurements, ids_within_rows
from simulator.measurements.tables import columns, selection
from simulator.measurements.tables.columns import Column

_NUMBER, _NAME, _KIND, _NOMINAL, _UNIT = "K2001", "K2002", "K2004", "K2101", "K2142"
# For the lower and the upper side: the limit, its distance from nominal, and its type.
_SIDES = (("K2110", "K2112", "K2120", -math.inf), ("K2111", "K2113", "K2121", math.inf))
_NO_LIMIT, _LIMIT, _NATURAL_BOUNDARY = "0", "1", "2"
_FIELD_NAMES = {
    **dict.fromkeys(("id", "part id", "serial"), PART_ID),
    **dict.fromkeys(("nest", "cavity"), "K0007"),
    "batch": BATCH,
    "operator": "K0008",
    "machine": "K0010",
    "gauge": "K0012",
}


@dataclass(frozen=True)
class _Value:
    row: int
    column: Column
    fields: Mapping[str, str]


def read_qdas(path: Path, text: Text, request: Request) -> Measurements:
    """The valid values of a .dfq file, or of the pair that a .dfd or .dfx file belongs to."""
    contents, source, notes = _contents(path, text)
    request = replace(request, source=source)
    found = contents.characteristics
    shared = found.pop(0).keys if 0 in found else {}
    keys = {number - 1: shared | found[number].keys for number in sorted(found)}
    # Kinds other than 0 hold counts or verdicts.
    every = [_column(at, own) for at, own in keys.items() if own.get(_KIND, "0") == "0"]
    filled = [column for column in every if found[column.position + 1].records]
    if not filled:
        raise InputError(f"{source}: there are no measured values. Export them with the file.")
    if not request.columns and len(filled) > 1:
        raise columns.which(filled, every, request)
    chosen = columns.several(request.columns, every, source) if request.columns else filled

    values = [
        _Value(row, column, fields)
        for column in chosen
        for own in [found[column.position + 1]]
        for row, fields in zip(own.rows, own.records, strict=True)
    ]
    values, skipped = _valid(_selected(sorted(values, key=lambda own: own.row), request), source)
    name = columns.joint_name(chosen)
    if not values:
        raise InputError(f"{source}: {quote(name)} has no valid values. Name another column.")
    rows = np.array([value.row for value in values], dtype=np.int64)
    request.refuse_too_many(rows)
    cells = notation.Cells().add([value.fields[VALUE] for value in values])
    unit = next((column.unit for column in chosen if column.unit), None)
    # Either mark is decimal: the format has no thousands separators.
    parsed = notation.parse(notation.Written(name, cells, rows, unit, ".,"), request)
    ids, id_key = _ids(values, request) if request.with_ids else (None, None)
    if request.with_ids and len(chosen) > 1:
        ids = ids_within_rows(ids, rows, [columns.key_of(own.column, every) for own in values])
    stated = {_limits(keys[column.position]) for column in chosen}
    return Measurements(
        source=source,
        column=name,
        values=parsed.values,
        rows=rows,
        ids=ids,
        id_column=id_key,
        unit=parsed.unit,
        limits=stated.pop() if len(stated) == 1 else None,
        skipped=tuple(skipped),
        notes=notes,
        columns=tuple(columns.key_of(column, every) for column in chosen),
    )


def _contents(path: Path, text: Text) -> tuple[Contents, str, tuple[str, ...]]:
    """What the file or the pair holds, the file that has the values, and a note on the pair."""
    contents, suffix = Contents(), path.suffix.lower()
    other = _beside(path, {".dfd": ".dfx", ".dfx": ".dfd"}.get(suffix))
    if other is None:
        contents.read(text.lines(), text.source, described=suffix == ".dfq" or "\nK2" in text.start)
        measured = any(own.records for own in contents.characteristics.values())
        if suffix == ".dfd" and not measured:
            raise InputError(
                f"{path}: this only describes the characteristics. Their values are in "
                f"{path.stem}.dfx, which is not beside it. Put it there, or export one .dfq file."
            )
        alone = f"There is no {path.stem}.dfd beside it to give names, units and limits."
        return contents, text.source, (alone,) * (suffix == ".dfx")
    mate = open_text(formats.load(other), str(other))
    description, values = (text, mate) if suffix == ".dfd" else (mate, text)
    for own in (description, values):
        contents.read(own.lines(), own.source)
    names = Path(description.source).name, Path(values.source).name
    notes = ["Read the description in {}, and the rows of {}.".format(*names)]
    notes += [f"Took the encoding of {other.name} to be {mate.encoding}."] * mate.guessed
    return contents, values.source, tuple(notes)


def _beside(path: Path, suffix: str | None) -> Path | None:
    spellings = (path.with_suffix(own) for own in (suffix, suffix.upper())) if suffix else ()
    return next(filter(Path.is_file, spellings), None)


def _column(position: int, keys: Mapping[str, str]) -> Column:
    labels = tuple(keys[key] for key in (_NAME, _NUMBER) if key in keys)
    name, unit = split_unit(labels[0]) if labels else (f"characteristic {position + 1}", None)
    if stated := keys.get(_UNIT):
        unit = any_unit(stated) or stated
    return Column(position, name, labels or (name,), unit)


def _limits(keys: Mapping[str, str]) -> tuple[float, float] | None:
    numbers = {key: number.value for key, text in keys.items() if (number := numeral(text))}
    # Some writers put type 0 on every limit. It means "none" where the other side has type 1.
    typed = any(keys.get(kind) == _LIMIT for _, _, kind, _ in _SIDES)
    sides = []
    for limit, allowance, kind, none in _SIDES:
        if keys.get(kind) == _NATURAL_BOUNDARY or (typed and keys.get(kind) == _NO_LIMIT):
            sides.append(none)  # no part can fail a natural boundary, such as a runout of 0
        elif limit not in numbers and {_NOMINAL, allowance} <= numbers.keys():
            sides.append(round(numbers[_NOMINAL] + numbers[allowance], 10))
        else:
            sides.append(numbers.get(limit, none))
    lower, upper = sides
    return (lower, upper) if lower < upper and any(map(math.isfinite, sides)) else None


def _selected(values: list[_Value], request: Request) -> list[_Value]:
    if request.rows:
        values = [own for own in values if request.rows[0] <= own.row <= request.rows[1]]
    for name, wanted in request.where.items():
        key = _field(name, values, request.source)
        cells = list(dict.fromkeys(own.fields.get(key, "") for own in values))
        matching = {cell for cell in cells if wanted == ANY or selection.holds(cell, wanted)}
        if not matching:
            raise selection.no_match(name, wanted, list(filter(None, cells)), request.source)
        values = [own for own in values if own.fields.get(key, "") in matching]
    return values


def _valid(values: list[_Value], source: str) -> tuple[list[_Value], list[tuple[int, str]]]:
    """The values that count, and why each row without one was skipped."""
    valid, reasons = [], {}
    for value in values:
        attribute = value.fields.get(ATTRIBUTE, "")
        if not re.fullmatch(r"\d{0,5}", attribute):
            fault = f"the attribute {quote(attribute)} is not a code. Export the file again."
            raise row_error(source, value.row, fault)
        if attribute.strip("0"):
            reasons[value.row] = f"marked invalid by attribute {attribute}"
        elif not value.fields[VALUE]:
            reasons[value.row] = "no reading"
        else:
            valid.append(value)
    return valid, list(reasons.items())


def _ids(values: list[_Value], request: Request) -> tuple[list[str] | None, str | None]:
    if request.id_column is not None:
        key = _field(request.id_column, values, request.source)
    elif any(own.fields.get(PART_ID) for own in values):
        key = PART_ID
    else:
        return None, None
    return [own.fields.get(key, "") for own in values], key


def _field(name: str, values: list[_Value], source: str) -> str:
    """The key of a field that the values have, from that key or from its name."""
    present = sorted({key for own in values for key, text in own.fields.items() if text} - {VALUE})
    key = _FIELD_NAMES.get(name.strip().lower(), name.strip().upper())
    if key not in present:
        raise InputError(
            f"{source}: the values have no field {quote(name)}. A characteristic is chosen by "
            f"column, and part ids are usually in {PART_ID}; this file has "
            f"{', '.join(present) or 'no fields beside the values'}."
        )
    return key
