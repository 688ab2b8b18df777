"""Running statistics of lengths in µm, which keep no samples."""

import math
from collections import Counter

import numpy as np

from simulator.arrays import Floats
from simulator.outcomes.capability import ppk
from simulator.outcomes.records import Histogram
from simulator.product.fit import Chain
from simulator.units import MICROMETRES, SAME, from_um

_STACKUP_CELLS = 480  # across the worst-case range


class Cells:
    """A histogram with equal cells and no ends."""

    def __init__(self, origin: float, width: float):
        self.origin, self.width = origin, width
        self._counts: Counter[int] = Counter()

    def add(self, lengths: Floats) -> None:
        cells = np.floor(np.clip((lengths - self.origin + SAME) / self.width, -1e15, 1e15))
        occupied, counts = np.unique(cells.astype(np.int64), return_counts=True)
        self._counts.update(dict(zip(occupied.tolist(), counts.tolist(), strict=True)))

    def record(self, unit: str) -> Histogram:
        cells, scale = sorted(self._counts), MICROMETRES[unit]
        counts = [self._counts[cell] for cell in cells]
        return Histogram(
            origin=self.origin / scale, width=self.width / scale, cells=cells, counts=counts
        )


class Stackups:
    """The spread of a stream of stack-ups, and how many are within limits."""

    def __init__(self, chain: Chain, worst_case_range: float):
        self._chain = chain
        self.cells = Cells(0.0, worst_case_range / _STACKUP_CELLS)
        self.count = self.good = 0
        self._mean = self._squares = 0.0
        self._lowest, self._highest = math.inf, -math.inf

    def add(self, stackups: Floats) -> None:
        n = len(stackups)
        if n == 0:
            return
        # The pairwise update of Chan, Golub and LeVeque, which does not lose digits.
        mean = float(stackups.mean())
        shift, total = mean - self._mean, self.count + n
        self._squares += float(((stackups - mean) ** 2).sum()) + shift**2 * self.count * n / total
        self._mean += shift * (n / total)
        self.count = total
        self._lowest = min(self._lowest, float(stackups.min()))
        self._highest = max(self._highest, float(stackups.max()))
        limited = self._chain.limits is not None
        self.good += int(self._chain.within_limits(stackups).sum()) if limited else n
        self.cells.add(stackups)

    def metrics(self, unit: str) -> dict[str, float | None]:
        found: dict[str, float | None] = dict.fromkeys(("range", "sd", "mean", "yield", "ppk"))
        limits = self._chain.limits
        if self.count:
            found["range"] = float(from_um(self._highest - self._lowest, unit))
            found["mean"] = float(from_um(self._mean, unit))
            found["yield"] = self.good / self.count if limits else None
        if self.count > 1:
            varies = self._highest - self._lowest > SAME
            sd = math.sqrt(self._squares / (self.count - 1)) if varies else 0.0
            found["sd"] = float(from_um(sd, unit))
            found["ppk"] = ppk(self._mean, sd, *limits) if limits else None
        return found
