"""One component's parts at the station, and how crowded each of them is there."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.component import Component


class Pool:
    """A part's *place* counts from the oldest. By bin, the station does not know readings."""

    def __init__(self, component: Component, size: int, by_reading: bool):
        self.component, self.size, self._by_reading = component, size, by_reading
        self.arrivals: list[int] = []  # of each part: a number that rises with time
        self._marks = np.zeros(size, np.int64)
        self._readings = np.zeros((size, len(component.edges)))
        self._crowd: _Neighbours | _BinMates | None = None  # kept up only once it is asked for

    def __len__(self) -> int:
        return len(self.arrivals)

    @property
    def marks(self) -> Ints:
        return self._marks[: len(self.arrivals)]

    @property
    def readings(self) -> Floats:
        """Parts × features."""
        return self._readings[: len(self.arrivals)]

    def ranks(self) -> Floats:
        """For each part, the number that are older."""
        return self._places[: len(self.arrivals)]

    def gaps(self) -> Floats:
        """For each part, the room around it, as a share of the tolerance."""
        if self._crowd is None:
            self._crowd = (_Neighbours if self._by_reading else _BinMates)(self)
            for place in range(len(self)):
                self._crowd.enter(place)
        return self._crowd.gaps()

    def add(self, arrival: int, mark: int, readings: Sequence[float]) -> None:
        place = len(self.arrivals)
        self.arrivals.append(arrival)
        self._marks[place] = mark
        if self._by_reading:
            self._readings[place] = readings
        if self._crowd:
            self._crowd.enter(place)

    def remove(self, place: int) -> None:
        if self._crowd:
            self._crowd.leave(place)
        _close_up(self._marks, place, len(self.arrivals))
        _close_up(self._readings, place, len(self.arrivals))
        del self.arrivals[place]

    @cached_property
    def _places(self) -> Floats:
        return np.arange(self.size, dtype=float)


class _Neighbours:
    """A gap is the distance between a part's two neighbours in size, summed over its features."""

    def __init__(self, pool: Pool):
        self._pool = pool
        widths = [float(edges[-1] - edges[0]) for edges in pool.component.edges.values()]
        # For each feature: its tolerance, (reading, arrival) in order of size, and gaps by place.
        self._features: list[tuple[float, list[tuple[float, int]], Floats]] = [
            (width, [], np.zeros(pool.size)) for width in widths
        ]

    def gaps(self) -> Floats:
        return reduce(np.add, [gaps[: len(self._pool)] for _, _, gaps in self._features])

    def enter(self, place: int) -> None:
        for f, (width, by_size, gaps) in enumerate(self._features):
            entry = self._pool.readings.item(place, f) / width, self._pool.arrivals[place]
            rank = bisect_left(by_size, entry)
            by_size.insert(rank, entry)
            self._measure(by_size, gaps, rank - 1, rank + 1)

    def leave(self, place: int) -> None:
        for f, (width, by_size, gaps) in enumerate(self._features):
            entry = self._pool.readings.item(place, f) / width, self._pool.arrivals[place]
            rank = bisect_left(by_size, entry)
            del by_size[rank]
            self._measure(by_size, gaps, rank - 1, rank)
            _close_up(gaps, place, len(self._pool))

    def _measure(self, by_size: list[tuple[float, int]], gaps: Floats, low: int, high: int) -> None:
        """Bring the gaps of these ranks up to date. At either end, the one gap counts twice."""
        last, arrivals = len(by_size) - 1, self._pool.arrivals
        for rank in range(max(low, 0), min(high, last) + 1):
            if 0 < rank < last:
                gap = by_size[rank + 1][0] - by_size[rank - 1][0]
            else:
                gap = 2 * (by_size[min(rank + 1, last)][0] - by_size[max(rank - 1, 0)][0])
            gaps[bisect_left(arrivals, by_size[rank][1])] = gap


class _BinMates:
    """A gap is the width of a part's bin over the number of parts in it."""

    def __init__(self, pool: Pool):
        self._pool = pool
        shares = [np.diff(edges) / np.ptp(edges) for edges in pool.component.edges.values()]
        self._widths = reduce(np.multiply.outer, shares).ravel().round(12)
        self._counts = np.zeros(pool.component.marks)

    def gaps(self) -> Floats:
        marks = self._pool.marks
        return self._widths[marks] / self._counts[marks]

    def enter(self, place: int) -> None:
        self._counts[self._pool.marks[place]] += 1

    def leave(self, place: int) -> None:
        self._counts[self._pool.marks[place]] -= 1


def _close_up(rows: np.ndarray, place: int, length: int) -> None:
    rows[place : length - 1] = rows[place + 1 : length]
