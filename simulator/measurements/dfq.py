"""The Q-DAS ASCII transfer format (.dfq).

A line is either a key and its content, as in "K2002/1 Diameter" for characteristic 1, or a value
line with one record for each characteristic.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from simulator.errors import InputError
from simulator.measurements import columns
from simulator.measurements.layout import Column
from simulator.measurements.lengths import any_unit, split_unit
from simulator.measurements.numerals import numeral
from simulator.measurements.series import Request, Series, quote, row_error

_KEY_LINE = re.compile(r"(K\d{4})(?:/(\d{1,6}))?(?:/(\d{1,9}))?(?:/\d+)*(?:[ \t](.*))?", re.ASCII)
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"

_VALUE, _ATTRIBUTE, _PART_ID = "K0001", "K0002", "K0014"
_NUMBER, _NAME, _KIND, _UNIT = "K2001", "K2002", "K2004", "K2142"
_NOMINAL, _LIMITS, _ALLOWANCES = "K2101", ("K2110", "K2111"), ("K2112", "K2113")
# A value line's fields: value, attribute, time, events, batch, nest, operator, machine.
_FIELDS = (_VALUE, _ATTRIBUTE, "K0004", "K0005", "K0006", "K0007", "K0008", "K0010")
_ID_NAMES = {"id": _PART_ID, "part id": _PART_ID, "serial": _PART_ID, "batch": "K0006"}


@dataclass
class _Characteristic:
    keys: dict[str, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    records: list[dict[str, str]] = field(default_factory=list)


def is_dfq(text: str) -> bool:
    """Whether text begins as a Q-DAS file does."""
    return bool(re.match(r"\s*K(?:0100|100[12](?:/\d+)?) +\S+\s*\nK\d{4}", text[:1000]))


def dfq_series(text: str, request: Request) -> Series:
    """The valid values of one characteristic."""
    source = request.source
    found = _characteristics(text, source)
    shared = found.pop(0, _Characteristic()).keys
    keys = {number: shared | found[number].keys for number in sorted(found)}
    choices = [_column(number, own) for number, own in keys.items() if own.get(_KIND, "0") == "0"]
    filled = [column for column in choices if found[column.position + 1].records]
    if not filled:
        raise InputError(f"{source}: there are no measured values. Export them with the file.")
    if request.column is None:
        column = columns.only_plausible(filled, source)
    else:
        column = columns.only(
            columns.named(choices, request.column, source), request.column, source
        )

    chosen = found[column.position + 1]
    rows, records, skipped = [], [], []
    for row, record in zip(chosen.rows, chosen.records, strict=True):
        attribute = record.get(_ATTRIBUTE, "")
        if not re.fullmatch(r"\d{0,5}", attribute):
            raise row_error(
                source,
                row,
                f"the attribute {quote(attribute)} is not a code. Export the file again.",
            )
        if attribute.strip("0"):
            skipped.append((row, f"marked invalid by attribute {attribute}"))
        elif not record[_VALUE]:
            skipped.append((row, "no reading"))
        else:
            rows.append(row)
            records.append(record)
    if not records:
        raise InputError(
            f"{source}: {quote(column.name)} has no valid values. Name another column."
        )
    id_key = _id_key(records, request)
    return Series(
        column.name,
        [record[_VALUE] for record in records],
        np.array(rows, dtype=np.int64),
        unit=column.unit,
        limits=column.limits,
        ids=[record.get(id_key, "") for record in records] if id_key else None,
        id_column=id_key,
        marks=".,",  # the format has no thousands separators
        skipped=tuple(skipped),
    )


def _characteristics(text: str, source: str) -> dict[int, _Characteristic]:
    """Keys and values by characteristic. Number 0 holds the keys that apply to all."""
    found: dict[int, _Characteristic] = defaultdict(_Characteristic)
    part: set[int] = set()  # the characteristics measured on the latest part

    def add(number: int, row: int, record: dict[str, str]) -> None:
        if number in part:
            part.clear()
        part.add(number)
        found[number].rows.append(row)
        found[number].records.append(record)

    for row, line in enumerate(text.split("\n"), 1):
        line = line.strip(" \t")
        if not line:
            continue
        match = _KEY_LINE.fullmatch(line)
        if not match:
            if not found or line[0] in "Kk":
                raise row_error(
                    source,
                    row,
                    f"{quote(line)} is not a Q-DAS key line, such as K2002/1 Diameter, nor the "
                    "values of a characteristic described above. Correct or delete the line.",
                )
            part.clear()
            for number, record in enumerate(line.split(_NEXT_CHARACTERISTIC), 1):
                fields = map(str.strip, record.split(_NEXT_FIELD))
                if record or number in found:
                    add(number, row, dict(zip(_FIELDS, fields, strict=False)))
            continue

        key, content = match[1], match[4] or ""
        contents = dict(enumerate(content.split(_NEXT_CHARACTERISTIC), 1))
        if match[2]:
            contents = {int(match[2]): content}
        elif len(contents) == 1 and key == _PART_ID:
            contents = {0: content}
        for number, content in contents.items():
            content = content.strip()
            if key.startswith("K2"):
                found[number].keys[key] = content
            elif key == _VALUE:
                if not number:
                    raise row_error(
                        source, row, "K0001/0 names no characteristic. Give its number."
                    )
                add(number, row, {_VALUE: content})
            elif key.startswith("K00"):
                for owner in [number] if number else part:
                    records = found[owner].records if owner in found else []
                    position = int(match[3] or 0) or len(records)
                    if 0 < position <= len(records):
                        records[position - 1][key] = content
    return found


def _column(number: int, keys: dict[str, str]) -> Column:
    labels = tuple(keys[key] for key in (_NAME, _NUMBER) if keys.get(key))
    name, unit = split_unit(labels[0]) if labels else (f"characteristic {number}", None)
    if stated := keys.get(_UNIT):
        unit = any_unit(stated) or stated
    return Column(number - 1, name, labels, unit, _limits(keys))


def _limits(keys: dict[str, str]) -> tuple[float, float] | None:
    numbers = {key: number.value for key, text in keys.items() if (number := numeral(text))}
    if all(key in numbers for key in _LIMITS):
        lower, upper = (numbers[key] for key in _LIMITS)
    elif all(key in numbers for key in (_NOMINAL, *_ALLOWANCES)):
        lower, upper = (round(numbers[_NOMINAL] + numbers[key], 10) for key in _ALLOWANCES)
    else:
        return None
    return (lower, upper) if lower < upper else None


def _id_key(records: list[dict[str, str]], request: Request) -> str | None:
    if not request.with_ids:
        return None
    present = sorted({key for record in records for key in record if record[key]} - {_VALUE})
    if request.id_column is None:
        return _PART_ID if _PART_ID in present else None
    name = request.id_column.strip()
    key = _ID_NAMES.get(name.lower(), name.upper())
    if key not in present:
        raise InputError(
            f"{request.source}: the values have no field {quote(name)}. Part ids are usually in "
            f"{_PART_ID}; this file has {', '.join(present) or 'no fields beside the values'}."
        )
    return key
