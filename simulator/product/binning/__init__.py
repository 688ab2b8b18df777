"""Binning: where the edges go, and which bin a reading falls in. Lengths are in µm."""

from collections.abc import Callable

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.binning import equal_probability, min_variance
from simulator.product.binning.population import Population
from simulator.units import SAME, snap

SCRAP = -1

# A rule gives the inner edges for a population; `equal-width` alone has no use for one.
RULES: dict[str, Callable[[Population, int], Floats] | None] = {
    "equal-width": None,
    "equal-probability": equal_probability.inner_edges,
    "min-variance": min_variance.inner_edges,
}


def make_edges(
    rule: str, bins: int, tolerance: tuple[float, float], population: Callable[[], Population]
) -> Floats:
    """Edges from one tolerance limit to the other. Tied readings can give fewer than `bins`."""
    lower, upper = tolerance
    inner_edges = RULES[rule]
    if inner_edges is None or bins == 1:
        return np.linspace(lower, upper, bins + 1)
    inner = np.unique(snap(inner_edges(population(), bins)))
    return np.concatenate(
        [[lower], inner[(inner > lower + SAME) & (inner < upper - SAME)], [upper]]
    )


def assign(readings: Floats, edges: Floats) -> Ints:
    """Each reading's bin, from 0, or SCRAP. A bin holds its lower edge; the last, both edges."""
    edges = snap(edges)
    bins = np.searchsorted(edges[1:-1], readings, side="right")
    bins[(readings < edges[0]) | (readings > edges[-1])] = SCRAP
    return bins
