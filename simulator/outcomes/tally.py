"""Running statistics of lengths in µm, which keep no samples."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from simulator.arrays import Floats
from simulator.outcomes.capability import ppk
from simulator.outcomes.metrics import by_key
from simulator.outcomes.records import Histogram, Metrics, Spread
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import MICROMETRES, SAME, from_um, snap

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

    def __init__(self, fit: Fit, worst_case_range: float):
        self._fit = fit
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
        self.good += int(self._fit.within_limits(stackups).sum())
        self.cells.add(stackups)

    @property
    def range(self) -> float:
        return self._highest - self._lowest

    def metrics(self, unit: str) -> Metrics:
        found: Metrics = dict.fromkeys(("range", "sd", "mean", "yield", "ppk"))
        limits = self._fit.limits
        if self.count:
            found["range"] = float(from_um(self.range, unit))
            found["mean"] = float(from_um(self._mean, unit))
            found["yield"] = self.good / self.count if limits else None
        if self.count > 1:
            varies = self.range > SAME
            sd = math.sqrt(self._squares / (self.count - 1)) if varies else 0.0
            found["sd"] = float(from_um(sd, unit))
            found["ppk"] = ppk(self._mean, sd, *limits) if limits else None
        return found


class Assemblies:
    """The stack-ups of every fit of a stream of assemblies, and how many are good in all."""

    def __init__(self, product: Product):
        self._product = product
        self.fits = [*map(Stackups, product.fits, product.worst_case_ranges.tolist())]
        self.count = self.good = 0

    def add(self, stackups: Floats) -> None:
        """`stackups` is fits × assemblies."""
        for tally, own in zip(self.fits, stackups, strict=True):
            tally.add(own)
        self.count += stackups.shape[1]
        self.good += int(self._product.within_limits(stackups).sum())

    @property
    def good_share(self) -> float | None:
        return self.good / self.count if self.count and self._product.has_limits else None


def fit_metrics(
    product: Product,
    built: Assemblies,
    unsorted: Assemblies,
    guaranteed: Floats | None,
    beyond_grades: Sequence[int | None],
) -> Metrics:
    """All that is said of the fits, by key.

    `unsorted` is the same parts as they come. `guaranteed` has each fit's range by the bins' edges;
    without it, shares are of the range that `built` shows.
    """
    unit, of_fits = product.unit, {}
    for f, fit in enumerate(product.fits):
        own, baseline = built.fits[f].metrics(unit), unsorted.fits[f].metrics(unit)
        own |= {f"interchangeable_{key}": baseline[key] for key in ("range", "sd", "yield")}
        own["beyond_grades"] = beyond_grades[f]
        if guaranteed is not None:
            own["guaranteed_range"] = float(from_um(guaranteed[f], unit))
            own["share"] = _share(guaranteed[f], product.yardsticks[f])
        elif built.count:
            own["share"] = _share(built.fits[f].range, product.yardsticks[f])
        of_fits[fit.name] = own
    together = {"yield": built.good_share, "interchangeable_yield": unsorted.good_share}
    return by_key(of_fits) | together


def spreads(built: Assemblies, unsorted: Assemblies, unit: str) -> list[Spread]:
    return [
        Spread(stackups=own.cells.record(unit), interchangeable=other.cells.record(unit))
        for own, other in zip(built.fits, unsorted.fits, strict=True)
    ]


def _share(width: float, yardstick: float) -> float:
    return round(float(snap(width) / yardstick), 12)
