"""One component's parts at the station, and how crowded each of them is there."""

from bisect import bisect_left
from functools import cached_property, reduce
from itertools import product
from typing import Any

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.component import Component

_Row = Any  # a memoryview of a number for each place


class Pool:
    """A part's *place* counts from the oldest. By bin, the station does not know readings."""

    def __init__(self, component: Component, size: int, by_reading: bool):
        self.component, self.size, self._by_reading = component, size, by_reading
        self.arrivals: list[int] = []  # of each part: a number that rises with time
        self._marks = np.zeros(size, np.int64)
        self._readings = np.zeros((len(component.edges), size))
        # The same numbers again, in a form that is quick to read or write one at a time.
        self._mark: _Row = self._marks.data
        self._reading: list[_Row] = [own.data for own in self._readings] if by_reading else []
        self._rows = [self._mark, *self._reading]
        self._crowds: list[_Neighbours | _BinMates] = []  # kept up once they are asked for

    def __len__(self) -> int:
        return len(self.arrivals)

    def seen(self) -> tuple[Ints, Floats]:
        """Its parts' marks, and their readings as features × parts."""
        held = len(self.arrivals)
        if held == self.size:
            return self._marks, self._readings
        return self._marks[:held], self._readings[:, :held]

    def ranks(self) -> Floats:
        """For each part, the number that are older."""
        return self._places[: len(self.arrivals)]

    def gaps(self) -> Floats:
        """For each part, the room around it as a share of the tolerance, summed over features."""
        if not self._crowds:
            self._crowds = [
                _Neighbours(self, readings, float(np.ptp(edges)))
                for readings, edges in zip(
                    self._reading, self.component.edges.values(), strict=False
                )
            ] or [_BinMates(self, self._mark)]
            for crowd, place in product(self._crowds, range(len(self))):
                crowd.enter(place)
        gaps = self._crowds[0].gaps()
        for crowd in self._crowds[1:]:
            gaps = gaps + crowd.gaps()
        return gaps

    def add(self, arrival: int, mark: int, readings: Floats) -> None:
        place = len(self.arrivals)
        self.arrivals.append(arrival)
        self._mark[place] = mark
        for feature, row in enumerate(self._reading):
            row[place] = readings[feature]
        for crowd in self._crowds:
            crowd.enter(place)

    def remove(self, place: int) -> None:
        for crowd in self._crowds:
            crowd.leave(place)
        for row in self._rows:
            _close_up(row, place, len(self.arrivals))
        del self.arrivals[place]

    @cached_property
    def _places(self) -> Floats:
        return np.arange(self.size, dtype=float)


class _Neighbours:
    """By one feature: a gap is the distance between a part's two neighbours in size."""

    def __init__(self, pool: Pool, readings: _Row, tolerance: float):
        self._readings, self._arrivals = readings, pool.arrivals
        self._scale = 1 / tolerance
        self._by_size: list[tuple[float, int]] = []  # each part's reading and arrival
        self._gaps = np.zeros(pool.size)  # by place
        self._gap: _Row = self._gaps.data

    def gaps(self) -> Floats:
        return self._gaps[: len(self._arrivals)]

    def enter(self, place: int) -> None:
        entry = self._readings[place], self._arrivals[place]
        rank = bisect_left(self._by_size, entry)
        self._by_size.insert(rank, entry)
        self._measure(rank - 1, rank + 2)

    def leave(self, place: int) -> None:
        rank = bisect_left(self._by_size, (self._readings[place], self._arrivals[place]))
        del self._by_size[rank]
        self._measure(rank - 1, rank + 1)
        _close_up(self._gap, place, len(self._arrivals))

    def _measure(self, start: int, stop: int) -> None:
        """Bring the gaps of these ranks up to date. At either end, the one gap counts twice."""
        by_size, last = self._by_size, len(self._by_size) - 1
        for rank in range(start, stop):
            if 0 < rank < last:
                gap = by_size[rank + 1][0] - by_size[rank - 1][0]
            elif 0 <= rank <= last:
                gap = 2 * (by_size[min(rank + 1, last)][0] - by_size[max(rank - 1, 0)][0])
            else:
                continue
            self._gap[bisect_left(self._arrivals, by_size[rank][1])] = gap * self._scale


class _BinMates:
    """A gap is the width of a part's bin over the number of parts in it."""

    def __init__(self, pool: Pool, marks: _Row):
        self._pool, self._marks = pool, marks
        shares = [np.diff(edges) / np.ptp(edges) for edges in pool.component.edges.values()]
        self._widths = reduce(np.multiply.outer, shares).ravel().round(12).tolist()
        self._counts, self._gaps = [0] * len(self._widths), np.zeros(len(self._widths))

    def gaps(self) -> Floats:
        marks, _ = self._pool.seen()
        return self._gaps.take(marks)

    def enter(self, place: int) -> None:
        self._count(self._marks[place], 1)

    def leave(self, place: int) -> None:
        self._count(self._marks[place], -1)

    def _count(self, mark: int, more: int) -> None:
        self._counts[mark] += more
        self._gaps[mark] = self._widths[mark] / (self._counts[mark] or 1)


def _close_up(rows: _Row, place: int, length: int) -> None:
    rows[place : length - 1] = rows[place + 1 : length]
