"""Replications on disk, stored as they arrive.

`outcomes.jsonl` is the record, a line per replication in order of arrival. `replications.csv`
repeats the metrics for people and their spreadsheets, and is put in order at the end.
"""

import csv
import io
import json
import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import NonNegativeInt, PositiveInt

from analysis.statistics.design_sample import Design, study_keys
from analysis.storage import migrations
from analysis.storage.files import append_whole, open_for_lines, write_atomically
from analysis.storage.manifest import FORMAT_VERSION, MISSHAPEN
from analysis.storage.spreadsheets import csv_encoding
from simulator.measurements.formulas import protect
from simulator.outcomes.metrics import metric_of
from simulator.outcomes.records import Outcome, Record

OUTCOMES = "outcomes.jsonl"
TABLE = "replications.csv"
_SYNC_SECONDS = 5.0


class _Entry(Record):
    design: NonNegativeInt
    replication: PositiveInt
    outcome: Outcome


def read_outcomes(folder: Path, designs: Sequence[Design], version: int = FORMAT_VERSION) -> None:
    """Add the stored replications to their designs, passing over any line that was cut short."""
    if not (folder / OUTCOMES).exists():
        return
    with (folder / OUTCOMES).open("rb") as file:
        for line in file:
            try:
                entry = (
                    _migrated(line, designs) if version == 1 else _Entry.model_validate_json(line)
                )
                design = designs[entry.design]
            except MISSHAPEN:
                continue
            design.add(entry.replication, entry.outcome)


def write_table(folder: Path, designs: Sequence[Design]) -> None:
    keys = study_keys(designs)
    encoding = csv_encoding(keys, [design.settings for design in designs])
    with (
        write_atomically(folder / TABLE) as path,
        path.open("w", encoding=encoding, newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(map(protect, ["design", "replication", *designs[0].settings, *keys]))
        for index, design in enumerate(designs):
            writer.writerows(_row(index, design, r, keys) for r in design.replications)


def setting_cell(value: Any) -> Any:
    """A varied key's value as one cell of a table."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


class Journal:
    def __init__(self, folder: Path, designs: Sequence[Design]):
        self._designs, self._keys = designs, study_keys(designs)
        write_table(folder, designs)
        self._table = (folder / TABLE).open("ab", buffering=0)
        self._outcomes = open_for_lines(folder / OUTCOMES)
        self._synced = time.monotonic()

    def add(self, design: int, replication: int, outcome: Outcome) -> None:
        """Store a replication that has already been added to its design."""
        entry = _Entry(design=design, replication=replication, outcome=outcome)
        append_whole(self._outcomes, entry.model_dump_json().encode() + b"\n")
        row = io.StringIO()
        csv.writer(row).writerow(_row(design, self._designs[design], replication, self._keys))
        append_whole(self._table, row.getvalue().encode())
        if time.monotonic() - self._synced > _SYNC_SECONDS:  # against a power cut
            os.fsync(self._outcomes.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        for file in (self._outcomes, self._table):
            with suppress(OSError):  # `add` has written, or has raised this very error
                file.close()


def _migrated(line: bytes, designs: Sequence[Design]) -> _Entry:
    old = json.loads(line)
    outcome = migrations.outcome(old["outcome"], designs[old["design"]].outline)
    return _Entry.model_validate(old | {"outcome": outcome})


def _row(index: int, design: Design, replication: int, keys: Sequence[str]) -> Iterator[Any]:
    yield from (index, replication)
    for cell in map(setting_cell, design.settings.values()):
        yield protect(cell) if isinstance(cell, str) else cell
    values = dict(zip(design.keys, design.row(replication).tolist(), strict=True))
    for key in keys:
        value, whole = values.get(key, math.nan), metric_of(key).kind in ("count", "flag")
        yield "" if math.isnan(value) else int(value) if whole else value
