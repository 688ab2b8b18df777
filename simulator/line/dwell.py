"""The time that good parts spend in the line, from which the mean stock follows.

Stock rises and falls with every batch. Its mean over a window would depend on where the window cuts
those teeth, so it is taken from one match to another where that can be done.
"""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats

# A last stretch without a match that is this many cycles long is no part of a cycle: the line has
# slowed or stopped, and the stretch counts.
_LONG_TAIL = 1.5


@dataclass(slots=True)
class _UpTo:
    time: float
    area: float  # parts × ticks, from the start of the run up to `time`


class Dwell:
    def __init__(self, warmup: float):
        self._total = 0.0
        self._start = _UpTo(warmup, 0.0)
        # The first and the last match of the counted time. An empty line is as good as a match.
        self._first = None if warmup else _UpTo(0.0, 0.0)
        self._last: _UpTo | None = None
        self._cycles = 0

    def add(self, made: Floats, until: Floats | float) -> None:
        """Enter parts that have left the line, or that are in it at the end."""
        self._total += float((until - made).sum())
        for edge in filter(None, (self._start, self._first, self._last)):
            edge.area += float(np.maximum(np.minimum(until, edge.time) - made, 0).sum())

    def note_match(self, now: float) -> None:
        """The parts entered so far had all left by now, so all their time lies before it."""
        if now < self._start.time:
            return
        if self._first is None:
            self._first = _UpTo(now, self._total)
        elif now > (self._last or self._first).time:
            self._last = _UpTo(now, self._total)
            self._cycles += 1

    def mean(self, end: float) -> float:
        """Over all the counted time."""
        return (self._total - self._start.area) / (end - self._start.time)

    def mean_of_cycles(self, end: float) -> float | None:
        """Over whole cycles from match to match; None if the counted time holds none."""
        if self._first is None or self._last is None:
            return None
        length = self._last.time - self._first.time
        if end - self._last.time > _LONG_TAIL * length / self._cycles:
            return self.mean(end)
        return (self._last.area - self._first.area) / length
