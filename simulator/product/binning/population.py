"""The in-tolerance parts that a binning rule divides."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats

CELLS = 20_000
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class Population:
    """Sizes in ascending order, each with its share of the parts."""

    sizes: Floats
    shares: Floats
    # For a continuous distribution, the boundaries of the thin cells that `sizes` stand for.
    boundaries: Floats | None = None

    @classmethod
    def of_readings(cls, readings: Floats) -> "Population":
        sizes, counts = np.unique(readings, return_counts=True)
        return cls(sizes, counts / max(len(readings), 1))

    @classmethod
    def of_distribution(
        cls, below: Callable[[Floats], Floats], tolerance: tuple[float, float]
    ) -> "Population":
        """From a cumulative distribution, cut off at the tolerance limits."""
        lower, upper = tolerance
        for _ in range(2):  # spend the cells where the parts are, however wide the tolerance
            grid = np.linspace(lower, upper, 500)
            occupied = np.flatnonzero(np.diff(below(grid)) > _NEGLIGIBLE)
            lower, upper = grid[occupied[0]], grid[occupied[-1] + 1]
        boundaries = np.linspace(lower, upper, CELLS + 1)
        shares = np.maximum(np.diff(below(boundaries)), 0)
        return cls((boundaries[:-1] + boundaries[1:]) / 2, shares / shares.sum(), boundaries)
