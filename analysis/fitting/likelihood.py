"""Maximum likelihood on grouped readings, and the check of how well the result fits."""

import numpy as np
from scipy import optimize
from scipy.special import chdtrc

from analysis.fitting.cells import Cells
from analysis.fitting.families import Family
from simulator.arrays import Floats

_LEVEL = 0.01
# No real process is exactly of any family, and enough readings will show it. A fit whose
# cumulative share is nowhere off by more than this is good enough to simulate from.
_NEGLIGIBLE = 0.005
_LEAST_EXPECTED = 5  # readings in a class, for the chi-squared law to hold


def maximise(family: Family, cells: Cells) -> tuple[Floats, float]:
    """The likeliest parameters, and their log-likelihood."""
    shares = cells.counts / cells.n
    edges = np.stack([cells.lower, cells.upper])

    def cost(parameters: Floats) -> float:
        below, above = family.tails(edges, parameters)
        mass = np.where(below[0] < 0.5, below[1] - below[0], above[0] - above[1])
        return float(-np.sum(shares * np.log(np.maximum(mass, 1e-300))))

    bounds = family.bounds(cells)
    results = [
        optimize.minimize(
            cost,
            np.clip(start, *np.transpose(bounds)),
            method="SLSQP",
            bounds=bounds,
            options={"ftol": 1e-10, "maxiter": 200},
        )
        for start in family.starts(cells)
    ]
    best = min(results, key=lambda result: result.fun)
    return best.x, -best.fun * cells.n


def fits_well(family: Family, parameters: Floats, cells: Cells) -> bool:
    """Pearson's chi-squared test, on classes that are about equally likely under the fit.

    Class borders lie between the gauge's marks, so rounding does not count against the fit, and
    each estimated parameter costs a degree of freedom.
    """
    below_lower = family.tails(cells.lower, parameters)[0]
    below_upper = family.tails(cells.upper, parameters)[0]
    reached = np.cumsum(cells.counts)
    observed = np.r_[reached - cells.counts, reached]
    expected = np.r_[below_lower, below_upper] * cells.n
    if np.abs(observed - expected).max() <= _NEGLIGIBLE * cells.n:
        return True

    classes = min(round(2 * cells.n**0.4), cells.n // _LEAST_EXPECTED, 50)
    borders = _borders(family, parameters, cells, classes)
    if len(borders) <= len(parameters):
        # Too few classes for a test. The Kolmogorov-Smirnov bound at 5% errs on the lenient side.
        return bool(np.abs(observed - expected).max() <= 1.36 * np.sqrt(cells.n))
    counts = np.bincount(np.searchsorted(borders, cells.centres), cells.counts, len(borders) + 1)
    due = np.diff(np.r_[0, family.tails(borders, parameters)[0], 1]) * cells.n
    statistic = np.sum((counts - due) ** 2 / due)
    return bool(chdtrc(len(borders) - len(parameters), statistic) >= _LEVEL)


def _borders(family: Family, parameters: Floats, cells: Cells, classes: int) -> Floats:
    """Cell edges near the fit's quantiles, with enough readings due between any two."""
    shares = np.arange(1, classes) / classes
    low, high = np.full(len(shares), -1e4), np.full(len(shares), 1e4)
    for _ in range(50):
        middle = (low + high) / 2
        under = family.tails(middle, parameters)[0] < shares
        low, high = np.where(under, middle, low), np.where(under, high, middle)
    origin = cells.lower[0]
    edges = origin + cells.width * np.unique(np.round((low - origin) / cells.width))
    least = 0.8 * _LEAST_EXPECTED / cells.n  # rounding to an edge may cost a class a little
    kept, last = [], 0.0
    for edge, share in zip(edges, family.tails(edges, parameters)[0], strict=True):
        if share - last >= least and 1 - share >= least:
            kept.append(edge)
            last = share
    return np.array(kept)
