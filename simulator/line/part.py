"""A part in the line, and the way from many of them back to arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from simulator.arrays import Floats, Ints


@dataclass(slots=True, eq=False)
class Part:
    mark: int  # or SCRAP
    sizes: tuple[float, ...]  # true, one for each feature
    readings: tuple[float, ...]
    made: float = 0.0  # the time
    serial: int = 0  # in order of arrival at its rack; given when it is offered for matching


Assembly = tuple[Part, ...]  # a part for each position


def parts_from(marks: Ints, sizes: Floats, readings: Floats) -> Iterator[Part]:
    """`sizes` and `readings` are parts × features. With a perfect gauge they are one array."""
    true = list(zip(*sizes.T.tolist(), strict=True))
    read = true if readings is sizes else list(zip(*readings.T.tolist(), strict=True))
    return map(Part, marks.tolist(), true, read)


def marks_of(parts: Sequence[Part]) -> Ints:
    return np.fromiter([part.mark for part in parts], np.int64, len(parts))


def times_of(parts: Sequence[Part]) -> Floats:
    return np.fromiter([part.made for part in parts], float, len(parts))


def sizes_of(parts: Sequence[Part], features: int) -> Floats:
    return _table([part.sizes for part in parts], features)


def readings_of(parts: Sequence[Part], features: int) -> Floats:
    return _table([part.readings for part in parts], features)


def _table(rows: list[tuple[float, ...]], width: int) -> Floats:
    return np.fromiter(chain.from_iterable(rows), float, len(rows) * width).reshape(-1, width)
