"""Maximum likelihood on grouped readings, and the check of how well the result fits."""

import numpy as np
from scipy import linalg, optimize
from scipy.special import chdtrc

from analysis.fitting.cells import Cells
from analysis.fitting.families import Family
from simulator.arrays import Floats

_LEVEL = 0.01
# No real process is exactly of any family, and enough readings will show it. A fit whose
# cumulative share is nowhere off by more than this is good enough to simulate from.
_NEGLIGIBLE = 0.005
_MOST_CLASSES = 100
_DEGREE = 8  # of the polynomials along which the test looks for misfit
_LEAST_EXPECTED = 2  # readings in a class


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
    """Neyman's smooth test, on classes whose borders lie between the gauge's marks.

    It keeps the slowly varying part of Pearson's chi-squared, where a wrong shape shows. Rounding
    does not count against the fit, and what the estimated parameters could absorb is taken out.
    """
    reached = np.cumsum(cells.counts) / cells.n
    observed = np.r_[reached - cells.counts / cells.n, reached]
    distance = np.abs(observed - family.tails(np.r_[cells.lower, cells.upper], parameters)[0]).max()
    if distance <= _NEGLIGIBLE:
        return True
    if distance > 1.63 / np.sqrt(cells.n):  # Kolmogorov-Smirnov at 1%: lenient here, but general
        return False

    borders = _borders(family, parameters, cells, min(cells.n // _LEAST_EXPECTED, _MOST_CLASSES))

    def shares(at: Floats) -> Floats:
        return np.diff(np.r_[0, family.tails(borders, at)[0], 1])

    due = shares(parameters)
    root = np.sqrt(due)[:, None]
    counts = np.bincount(np.searchsorted(borders, cells.centres), cells.counts, len(due))
    residuals = (counts - cells.n * due) / np.sqrt(cells.n * due)

    slopes = np.transpose(
        [shares(parameters + step) - due for step in 1e-7 * np.eye(len(parameters))]
    )
    absorbed = linalg.orth(np.c_[root, slopes / 1e-7 / root], rcond=1e-5)
    middles = 2 * np.cumsum(due) - due - 1
    waves = linalg.orth(root * np.polynomial.legendre.legvander(middles, _DEGREE))
    directions, lengths, _ = linalg.svd(waves - absorbed @ (absorbed.T @ waves), False)
    components = residuals @ directions[:, lengths > 0.1]
    return not components.size or bool(chdtrc(components.size, components @ components) >= _LEVEL)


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
    least = 0.5 * _LEAST_EXPECTED / cells.n  # rounding to an edge may cost a class a little
    kept, last = [], 0.0
    for edge, share in zip(edges, family.tails(edges, parameters)[0], strict=True):
        if share - last >= least and 1 - share >= least:
            kept.append(edge)
            last = share
    return np.array(kept)
