"""Measurement files: delimited and aligned text, xlsx and Q-DAS .dfq."""

from simulator.measurements.hints import miss_hint
from simulator.measurements.reader import read_measurements
from simulator.measurements.result import Measurements
from simulator.measurements.series import Asker

__all__ = ["Asker", "Measurements", "miss_hint", "read_measurements"]
