"""Features of one part whose normal scores are correlated, whether or not they also wander."""

import math
from collections.abc import Sequence

import numpy as np

from simulator.arrays import Floats
from simulator.process.wander import Wander


def mixing_for(correlations: Floats, wanders: Sequence[Wander | None]) -> Floats | None:
    """Weights on independent normals that give these correlations; None if nothing can.

    Features that wander in different ways lose some of the correlation of their shocks, so the
    shocks must be correlated more closely than the scores.
    """
    if not np.count_nonzero(correlations - np.eye(len(wanders))):
        return np.eye(len(wanders))
    kept = np.array([[_kept(a, b) for a in wanders] for b in wanders])
    variances, axes = np.linalg.eigh(correlations / np.maximum(kept, 1e-12))
    if variances[0] < -1e-9:
        return None
    # The symmetric root: a feature that is correlated with no other keeps its own normals.
    root = axes * np.sqrt(np.maximum(variances, 0)) @ axes.T
    return np.where(abs(root) > 1e-12, root, 0.0)


def _kept(first: Wander | None, second: Wander | None) -> float:
    """The correlation of two features' scores, were their shocks the very same."""
    a, b = (own or Wander(()) for own in (first, second))
    kept = math.sqrt((1 - a.share) * (1 - b.share))
    for (share_a, parts_a), (share_b, parts_b) in zip(a.scales, b.scales, strict=False):
        both = math.expm1(-2 / parts_a) * math.expm1(-2 / parts_b)
        kept += math.sqrt(share_a * share_b * both) / -math.expm1(-1 / parts_a - 1 / parts_b)
    return kept
