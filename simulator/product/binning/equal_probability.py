"""`equal-probability`: every bin gets the same share of the parts."""

import numpy as np

from simulator.arrays import Floats
from simulator.product.binning.population import Population


def inner_edges(population: Population, bins: int) -> Floats:
    wanted = np.arange(1, bins) / bins
    below = np.round(np.cumsum(population.shares), 12)
    if population.boundaries is not None:
        # Where a share is reached in an empty gap between two modes, take the gap's middle.
        below, boundaries = np.append(0, below), population.boundaries
        ends = [np.interp(wanted + nudge, below, boundaries) for nudge in (-1e-9, 1e-9)]
        return np.mean(ends, axis=0)
    # Tied readings cannot be parted, so each edge takes the gap whose share below is nearest.
    sizes, below = population.sizes, below[:-1]
    if not len(below):
        return np.zeros(0)
    gaps = np.searchsorted((below[:-1] + below[1:]) / 2, wanted - 1e-10)
    return (sizes[gaps] + sizes[gaps + 1]) / 2
