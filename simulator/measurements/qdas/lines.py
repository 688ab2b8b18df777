"""The lines of a Q-DAS file, sorted by characteristic: the format's word for a feature.

A line is either a key and its content, as in "K2002/1 Diameter" for characteristic 1, or a value
line with one record for each characteristic. Keys K0... belong to a value, K1... to a kind of part
and K2... to a characteristic. Number 0 stands for all of them.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from simulator.errors import InputError
from simulator.measurements.request import quote, row_error

VALUE, ATTRIBUTE, BATCH, PART_ID = "K0001", "K0002", "K0006", "K0014"

_KEY_LINE = re.compile(r"(K\d{4})(?:/(\d{1,6}))?(?:/(\d{1,9}))?(?:/\d+)*(?:[ \t](.*))?", re.ASCII)
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
# A value line's fields: value, attribute, time, events, batch, nest, operator, machine, process
# parameters and gauge.
_FIELDS = (VALUE, ATTRIBUTE, "K0004", "K0005", BATCH, "K0007", "K0008", "K0010", "K0011", "K0012")
# A second record's value or time, which has run into the first record's later fields.
_SPILT = re.compile(
    r"[^\x14]*\x14[^\x14]*\x14(?:[+-]?\d*\.\d+|.*\x14[\d./-]{6,10}/\d+:\d\d[^\x14]*)(?:\x14|$)"
)


@dataclass
class Characteristic:
    keys: dict[str, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    records: list[dict[str, str]] = field(default_factory=list)  # each value with its own keys


class Contents:
    """What has been read so far. Keys that follow a value belong to it, so the order matters."""

    def __init__(self) -> None:
        self.characteristics: dict[int, Characteristic] = defaultdict(Characteristic)
        # The characteristics measured on the latest part, and the keys each had from a "/0" line.
        self._latest: dict[int, set[str]] = {}
        self._widest = 0  # records in a value line
        self._first_value_line = 0

    def read(self, lines: Iterable[str], source: str, described: bool = True) -> None:
        """Without a description, value lines alone make the characteristics."""
        for row, line in enumerate(lines, 1):
            line = line.strip(" \t\n")
            if match := _KEY_LINE.fullmatch(line):
                self._key_line(match, row, source)
            elif line and (line[0] in "Kk" or (described and not self.characteristics)):
                raise row_error(
                    source,
                    row,
                    f"{quote(line)} is not a Q-DAS key line, such as K2002/1 Diameter, nor the "
                    "values of a characteristic described above. Correct or delete the line.",
                )
            elif line:
                self._value_line(line, row, source)
        others = [own for number, own in self.characteristics.items() if number > 1]
        if self._widest == 1 and others and not any(own.records for own in others):
            raise self._missing_separator(1, self._first_value_line, source)

    def _value_line(self, line: str, row: int, source: str) -> None:
        records = line.split(_NEXT_CHARACTERISTIC)
        if len(records) < max(2, *self.characteristics, 0) and any(map(_SPILT.match, records)):
            raise self._missing_separator(len(records), row, source)
        self._widest = max(self._widest, len(records))
        self._first_value_line = self._first_value_line or row
        self._latest.clear()
        for number, record in enumerate(records, 1):
            if record or number in self.characteristics:
                fields = dict(zip(_FIELDS, map(str.strip, record.split(_NEXT_FIELD)), strict=False))
                if BATCH in fields:
                    fields[BATCH] = fields[BATCH].removeprefix("#")  # which marks the field
                self._add(number, row, fields)

    def _missing_separator(self, records: int, row: int, source: str) -> InputError:
        return row_error(
            source,
            row,
            f"{'one record' if records == 1 else f'{records} records'} for "
            f"{max(records + 1, *self.characteristics, 0)} characteristics. The separator between "
            "them (byte 0x0F) is missing, as after some editors. Export the file again.",
        )

    def _add(self, number: int, row: int, record: dict[str, str]) -> None:
        if number in self._latest:
            self._latest.clear()
        self._latest[number] = set()
        self.characteristics[number].rows.append(row)
        self.characteristics[number].records.append(record)

    def _key_line(self, match: re.Match[str], row: int, source: str) -> None:
        key, content = match[1], match[4] or ""
        contents = dict(enumerate(content.split(_NEXT_CHARACTERISTIC), 1))
        if match[2]:
            contents = {int(match[2]): content}
        elif len(contents) == 1 and key == PART_ID:
            contents = {0: content}
        for number, text in contents.items():
            text = text.strip()
            if key.startswith("K1"):  # another kind of part
                self._latest.clear()
            elif key.startswith("K2"):
                keys = self.characteristics[number].keys
                keys |= {key: text} if text else {}
            elif key == VALUE and not number:
                raise row_error(source, row, "K0001/0 names no characteristic. Give its number.")
            elif key == VALUE:
                self._add(number, row, {VALUE: text})
            elif key.startswith("K00"):
                self._annotate(number, int(match[3] or 0), key, text)

    def _annotate(self, number: int, position: int, key: str, text: str) -> None:
        """Give a key to a characteristic's value at a position from 1, or else to its latest."""
        owners = [number] if number else list(self._latest)
        if not number and not position:
            # A value that has had this key from such a line is of the part before.
            owners = [owner for owner in owners if key not in self._latest[owner]]
            for owner in owners:
                self._latest[owner].add(key)
        for owner in owners:
            records = self.characteristics[owner].records if owner in self.characteristics else []
            if 0 < (position or len(records)) <= len(records):
                records[position - 1][key] = text
