"""Measurement files. Start at `reader.py`.

files/    bytes to rows of cells: text and workbooks
tables/   rows of cells to readings: the header, the columns, and the rows that are no parts
qdas/     Q-DAS files to readings
cells/    numbers, units and words, which all of them need
"""

from simulator.measurements.hints import miss_hint
from simulator.measurements.reader import read_measurements
from simulator.measurements.request import Answer, Asker, Question
from simulator.measurements.result import Measurements

__all__ = ["Answer", "Asker", "Measurements", "Question", "miss_hint", "read_measurements"]
