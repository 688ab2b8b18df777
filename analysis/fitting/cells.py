"""Readings as counts in intervals.

A reading of 9.99 from a gauge with a step of 0.01 says that the size lies between 9.985 and 9.995.
The likelihood of such intervals is bounded, so no mode of a mixture can collapse on a tie, and its
cost does not grow with the number of readings.
"""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats

_FINEST = 1 / 200  # of the spread; grouping this fine adds 2 parts in a million to the variance
_OFF_GRID = 0.05  # of a step; allows for readings converted from another unit and rounded


@dataclass(frozen=True)
class Cells:
    """The intervals that hold readings, ascending, in sds from the mean."""

    lower: Floats
    upper: Floats
    counts: Floats
    width: float

    @property
    def centres(self) -> Floats:
        return (self.lower + self.upper) / 2

    @property
    def n(self) -> int:
        return round(self.counts.sum())


def gauge_step(values: Floats) -> float | None:
    """The largest step of which all differences between readings are multiples, if it shows."""
    noise = 1e-13 * float(np.abs(values).max())
    gaps = np.diff(np.unique(values))
    gaps = gaps[gaps > noise]
    if not gaps.size:
        return None
    # Far gaps would magnify the error in the step, and tell least about it.
    near = gaps[gaps <= 50 * gaps.min()]
    for divisor in (1, 2, 3, 4, 5):
        steps = near / gaps.min() * divisor
        tolerance = _OFF_GRID if divisor == 1 and len(near) >= 10 else 1e-4
        if np.all(np.abs(steps - np.round(steps)) < tolerance):
            step = float(near.sum() / np.round(steps).sum())
            exact = np.allclose(gaps / step, np.round(gaps / step), rtol=0, atol=1e-3)
            tied = len(gaps) < len(values) / 2
            if (exact and len(gaps) > 1) or tied:
                return float(f"{step:.6g}")
    return _decimal_step(gaps, noise)


def _decimal_step(gaps: Floats, noise: float) -> float | None:
    """The step of readings too sparse to lie on neighbouring marks."""
    for decimals in range(10):
        scaled = gaps * 10.0**decimals
        if noise * 10.0**decimals > 1e-3 or scaled.max() > 1e15:
            break
        if scaled.min() > 0.5 and np.all(np.abs(scaled - np.round(scaled)) < 1e-3):
            return float(np.gcd.reduce(np.round(scaled).astype(np.int64)) / 10**decimals)
    return None


def group(values: Floats, mean: float, sd: float, step: float | None) -> Cells:
    """Count readings in cells one gauge step wide, or several where the gauge is very fine."""
    low, high = np.quantile(values, [0.1, 0.9])
    spread = min(sd, high - low) or sd  # a gross outlier must not coarsen the cells
    finest = max(_FINEST * spread, 1e-6 * sd)
    width = step * max(1, int(finest / step)) if step else finest
    origin = float(np.quantile(values, 0.5, method="lower")) - (step or width) / 2
    index, counts = np.unique(np.floor((values - origin) / width), return_counts=True)
    lower = (origin - mean + index * width) / sd
    return Cells(lower, lower + width / sd, counts.astype(float), width / sd)
