"""`part-by-part`: no bins. Each part is mated by its own reading, for the least worst share."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from simulator.deferred import Deferred
from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs.bounds import least_maximum
from simulator.matching.readings import sorting
from simulator.matching.readings.seating import Seating
from simulator.product.frame import Frame
from simulator.units import SAME, snap

if TYPE_CHECKING:
    from simulator.matching.readings import narrowing
else:
    narrowing = Deferred("simulator.matching.readings.narrowing")  # it loads Numba and SciPy


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    sections, product = sections_of(batch.product), batch.product
    seating = Seating(batch)
    apart = [Seating(own.of(batch)) for own in sections] if len(sections) > 1 else [seating]
    plan = join(sections, [_mate(own, batch, rng) for own in apart])
    # A bound says nothing of a stack-up that a grade corrects.
    ungraded = [f for f, fit in enumerate(product.fits) if fit.grades is None]
    if not ungraded:
        return plan
    assert plan.picks is not None
    reached = float(seating.shares(plan.picks).max())
    bound = max(_least_range(seating, f) / float(product.yardsticks[f]) for f in ungraded)
    proven = bool(reached <= bound + SAME / product.yardsticks.max())
    return replace(plan, proven_optimal=proven, share_bound=reached if proven else bound)


def _mate(seating: Seating, whole: Batch, rng: np.random.Generator) -> Plan:
    """The plan for one section of the `whole` batch."""
    product, limits = seating.product, Frame.of_limits(seating.product)
    sortable = len(product.fits) == 1 and len(product.positions) == len(product.components)
    picks = (sorting if sortable else narrowing).narrowest(seating, whole.size, rng)
    if not whole.balanced and not seating.good(picks, limits).all():
        picks = narrowing.fewest_rejects(seating, picks, rng)
    picks = picks[np.argsort(picks[:, 0])]
    if product is not whole.product:  # rejects last, where they meet those of the other sections
        picks = picks[np.argsort(~seating.good(picks, limits), kind="stable")]
    return Plan.of_parts(seating.batch, picks)


def _least_range(seating: Seating, f: int) -> float:
    """A range that fit f would have even if it were the only one."""
    size = seating.batch.size
    values = [
        np.sort(points @ matrix[f])
        for points, matrices in zip(seating.points, seating.matrices, strict=True)
        for matrix in matrices
        if matrix[f].any()
    ]
    if len(values) <= 2 and all(len(own) == size for own in values):
        return float(snap(np.ptp(values[0] + sum(own[::-1] for own in values[1:]))))
    ones = [np.ones(len(own), np.int64) for own in values]
    highest = least_maximum(list(zip(values, ones, strict=True)), size)
    lowest = -least_maximum([(-own[::-1], n) for own, n in zip(values, ones, strict=True)], size)
    return float(snap(max(highest - lowest, 0)))
