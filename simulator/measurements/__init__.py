"""Measurement files. Start at `reader.py`.

files/    bytes to rows of cells: text and workbooks
tables/   rows of cells to readings: the header, the columns, and the rows that are no parts
qdas/     Q-DAS files to readings
cells/    numbers, units and words, which all of them need
"""

from typing import TYPE_CHECKING

from simulator.deferred import DeferredFunction
from simulator.measurements.hints import miss_hint
from simulator.measurements.request import Answer, Asker, NoSuchColumn, Question
from simulator.measurements.result import Measurements, describe_together

if TYPE_CHECKING:
    from simulator.measurements.reader import read_measurements
else:  # most scenarios name no file
    read_measurements = DeferredFunction("simulator.measurements.reader", "read_measurements")

__all__ = [
    "Answer",
    "Asker",
    "Measurements",
    "NoSuchColumn",
    "Question",
    "describe_together",
    "miss_hint",
    "read_measurements",
]
