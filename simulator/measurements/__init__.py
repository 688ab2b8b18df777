"""Measurement files: delimited and aligned text, xlsx and Q-DAS .dfq."""

from simulator.measurements.hints import miss_hint
from simulator.measurements.reader import read_measurements
from simulator.measurements.result import Measurements

__all__ = ["Measurements", "miss_hint", "read_measurements"]
