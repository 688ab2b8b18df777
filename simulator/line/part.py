"""A part in the line is a plain tuple, since millions are made. These are its fields."""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from typing import Any

import numpy as np

from simulator.arrays import Floats

SIZE, READING, BIN, SERIAL, MADE = range(5)

Part = tuple[Any, ...]
# One part of each machined component, and then the number of the batch.
Assembly = tuple[Any, ...]


def as_columns(parts: Sequence[Part]) -> Floats:
    """An array with a row per field, to be indexed like a part."""
    return np.fromiter(chain.from_iterable(parts), float, 5 * len(parts)).reshape(-1, 5).T


def take(queue: deque[Part], n: int) -> Iterable[Part]:
    """Remove the n oldest."""
    return map(deque.popleft, repeat(queue, n))
