"""Replications on disk, stored as they arrive.

`outcomes.jsonl` is the record, a line per replication in order of arrival. `replications.csv`
repeats the metrics for people and their spreadsheets, and is put in order at the end.
"""

import csv
import json
import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import NonNegativeInt, PositiveInt, ValidationError

from analysis.statistics.design_sample import Design
from analysis.storage.files import write_atomically
from analysis.storage.spreadsheets import csv_encoding, protect
from simulator.outcomes.metrics import METRICS
from simulator.outcomes.records import Outcome, Record

OUTCOMES = "outcomes.jsonl"
TABLE = "replications.csv"
_SYNC_SECONDS = 5.0


class _Entry(Record):
    design: NonNegativeInt
    replication: PositiveInt
    outcome: Outcome


def read_outcomes(folder: Path, designs: Sequence[Design]) -> int:
    """Add the stored replications to their designs. Returns the number of unreadable lines."""
    unreadable = 0
    if (folder / OUTCOMES).exists():
        with (folder / OUTCOMES).open("rb") as file:
            for line in file:
                try:
                    entry = _Entry.model_validate_json(line)
                    designs[entry.design].add(entry.replication, entry.outcome)
                except (ValidationError, IndexError):
                    unreadable += bool(line.strip())
    return unreadable


def write_table(folder: Path, designs: Sequence[Design]) -> None:
    encoding = csv_encoding([design.settings for design in designs])
    with (
        write_atomically(folder / TABLE) as path,
        path.open("w", encoding=encoding, newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(["design", "replication", *map(protect, designs[0].settings), *METRICS])
        for index, design in enumerate(designs):
            writer.writerows(_row(index, design, r) for r in design.replications)


def setting_cell(value: Any) -> Any:
    """A varied key's value as one cell of a table."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


class Journal:
    def __init__(self, folder: Path, designs: Sequence[Design]):
        self._designs = designs
        write_table(folder, designs)
        self._table = (folder / TABLE).open("a", encoding="utf-8", newline="")
        self._outcomes = (folder / OUTCOMES).open("a+b")
        if self._outcomes.tell():
            self._outcomes.seek(-1, os.SEEK_END)
            if self._outcomes.read(1) != b"\n":  # a kill or a full disk cut the last line short
                self._outcomes.write(b"\n")
        self._synced = time.monotonic()

    def add(self, design: int, replication: int, outcome: Outcome) -> None:
        """Store a replication that has already been added to its design."""
        entry = _Entry(design=design, replication=replication, outcome=outcome)
        self._outcomes.write(entry.model_dump_json().encode() + b"\n")
        self._outcomes.flush()
        csv.writer(self._table).writerow(_row(design, self._designs[design], replication))
        self._table.flush()
        if time.monotonic() - self._synced > _SYNC_SECONDS:  # against a power cut
            os.fsync(self._outcomes.fileno())
            self._synced = time.monotonic()

    def close(self) -> None:
        for file in (self._outcomes, self._table):
            with suppress(OSError):  # `add` has flushed, or has raised this very error
                file.close()


def _row(index: int, design: Design, replication: int) -> Iterator[Any]:
    yield from (index, replication)
    for cell in map(setting_cell, design.settings.values()):
        yield protect(cell) if isinstance(cell, str) else cell
    for metric, value in zip(METRICS.values(), design.row(replication).tolist(), strict=True):
        whole = metric.kind in ("count", "flag")
        yield "" if math.isnan(value) else int(value) if whole else value
