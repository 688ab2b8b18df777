"""Good plans without enumerating groups, by re-matching one component at a time to the rest.

The work depends on the number of bins, not on the number of parts.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan, walk
from simulator.units import snap

LOTS = 160  # rows of one assignment problem in `reassign`


def rearrange(batch: Batch, size: int, sweeps: int) -> Plan:
    """Re-sort one component's bins against the sum of the rest, in turn, until nothing improves.

    For two components with no parts to spare, this is the optimal plan.
    """
    centres = [
        snap((low + high) / 2 - low.min())
        for low, high in [(a[0], b[0]) for a, b in batch.product.spans]
    ]
    counts = [_central(c, held, size) for c, held in zip(centres, batch.counts, strict=True)]
    ascending = [centre.argsort() for centre in centres]
    plan = walk([order[:: (-1) ** c] for c, order in enumerate(ascending)], counts)
    spread = np.inf
    for _ in range(sweeps if len(centres) > 2 else 0):
        for c, centre in enumerate(centres):
            rest = snap(_sums(centres, plan.marks) - centre[plan.marks[:, c]])
            order = (-rest).argsort(kind="stable")
            pairs = walk([order, ascending[c]], [plan.counts, counts[c]])
            bins = plan.marks[pairs.marks[:, 0]]
            bins[:, c] = pairs.marks[:, 1]
            plan = Plan(bins, pairs.counts)
        plan = plan.merged()
        sums = _sums(centres, plan.marks)
        before, spread = spread, float((sums - sums @ plan.counts / size) ** 2 @ plan.counts)
        if spread > before * 0.99:
            break
    return plan.merged()


def reassign(batch: Batch, plan: Plan) -> Plan:
    """Re-match a plan's parts with an eye to the bins' widths, which sorting cannot see.

    Sorting mates one wide end bin with another. Here the parts are cut into equal lots, and each
    component's lots are assigned to the rest so as to keep both limits near the middle. What does
    not fill a lot is matched in the same way, in smaller lots.
    """
    lower, upper = (own[0] for own in batch.product.limits_of(plan.marks))
    middle = float(snap(np.average((lower + upper) / 2, weights=plan.counts)))
    left = plan.used(batch.product)
    bins, counts = [], []
    while size := int(left[0].sum()):
        lot = -(-size // LOTS)
        lots = [held // lot for held in left]
        rows = min(int(own.sum()) for own in lots)
        for own in lots:
            while own.sum() > rows:
                own[np.argmax(own)] -= 1
        bins.append(_assign(batch, lots, middle))
        counts.append(np.full(rows, lot))
        left = [held - own * lot for held, own in zip(left, lots, strict=True)]
    return Plan(np.concatenate(bins), np.concatenate(counts)).merged()


def _assign(batch: Batch, lots: list[Ints], middle: float) -> Ints:
    # Staggering the components starts each row off with a mix of end and middle bins.
    columns = [np.repeat(np.arange(len(own)), own) for own in lots]
    bins = np.column_stack([np.roll(b, c * len(b) // len(lots)) for c, b in enumerate(columns)])
    for power in (2, 4, 8):
        for c, (least, most) in enumerate([(a[0], b[0]) for a, b in batch.product.spans]):
            low, high = (own[0] for own in batch.product.machined_span(bins))
            own = bins[:, c]
            lower, upper = batch.product.fits[0].whole_span(
                (low - least[own])[:, None] + least, (high - most[own])[:, None] + most
            )
            cost = snap(upper - middle) ** power + snap(middle - lower) ** power
            bins[:, c] = own[linear_sum_assignment(cost[:, own])[1]]
    return bins


def _central(centres: Floats, counts: Ints, size: int) -> Ints:
    """The `size` parts whose bins are nearest the component's mean."""
    if counts.sum() == size:
        return counts
    order = np.argsort(snap(abs(centres - np.average(centres, weights=counts))), kind="stable")
    kept = np.zeros_like(counts)
    kept[order] = np.diff(np.minimum(np.cumsum(counts[order]), size), prepend=0)
    return kept


def _sums(values: list[Floats], bins: Ints) -> Floats:
    return np.asarray(sum(value[column] for value, column in zip(values, bins.T, strict=True)))
