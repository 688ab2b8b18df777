"""What is known of the parts in the line. A part itself is only the number of its row here.

So a part may carry any number of sizes, costs nothing to pass from hand to hand, and many parts
become arrays in one step. The ledger strikes a part off once it has left, and its row is reused.
"""

from collections.abc import MutableSequence, Sequence
from typing import Any, cast

import numpy as np

from simulator.arrays import Floats, Ints

Part = int
Assembly = tuple[Part, ...]  # a part for each position


class Register:
    def __init__(self, features: int):
        """`features` is the most that any component has."""
        self.marks = np.zeros(0, np.int64)  # or SCRAP
        self.sizes = np.zeros((0, features))  # the true ones
        self.readings = np.zeros((0, features))
        self.made = np.zeros(0)  # the time
        self.serials = np.zeros(0, np.int64)  # in order of arrival at a rack; given when offered
        self._free = np.zeros(0, bool)
        self._grow(8192)

    def enter(self, marks: Ints, sizes: Floats, readings: Floats) -> list[Part]:
        """Parts that are yet to be made. `sizes` and `readings` are parts × features."""
        count, features = sizes.shape
        if np.count_nonzero(self._free) < count:
            self._grow(max(count, len(self.marks)))
        rows = self._free.nonzero()[0][:count]
        self._free[rows], self.marks[rows] = False, marks
        self.sizes[rows, :features], self.readings[rows, :features] = sizes, readings
        return rows.tolist()

    def strike_off(self, parts: Ints) -> None:
        self._free[parts] = True

    def _grow(self, rows: int) -> None:
        self._free = np.concatenate([self._free, np.ones(rows, bool)])
        self.marks, self.serials = _longer(self.marks, rows), _longer(self.serials, rows)
        self.sizes, self.readings = _longer(self.sizes, rows), _longer(self.readings, rows)
        self.made = _longer(self.made, rows)
        # The same numbers again, in a form that is quick to read or write one at a time.
        self.mark = cast(MutableSequence[int], self.marks.data)
        self.time_made = cast(MutableSequence[float], self.made.data)


def rows_of(parts: Sequence[Part]) -> Ints:
    return np.fromiter(parts, np.int64, len(parts))


def _longer(table: np.ndarray, rows: int) -> Any:
    return np.concatenate([table, np.zeros((rows, *table.shape[1:]), table.dtype)])
