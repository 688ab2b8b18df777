"""Narrowing a plan by trading bins between its groups."""

from itertools import combinations

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.units import SAME, snap

SWAP_BUDGET = 16_000_000  # candidate trades that `improve` may weigh
_OVERHEAD = 8_000  # what one step costs besides, in the same coin


def improve(batch: Batch, plan: Plan) -> Plan:
    """Narrow a plan: let a group at either end of the window trade bins with another group."""
    components = len(batch.stocks)
    trades = [*combinations(range(components), 1), *combinations(range(components), 2)]
    traded = np.array([[c in trade for c in range(components)] for trade in trades], float)
    bins, counts = plan.marks.copy(), plan.counts.copy()
    spare = [held - used for held, used in zip(batch.counts, plan.used(batch.product), strict=True)]
    low, high = _contributions(batch, bins)
    budget, end, failures = SWAP_BUDGET, 1, 0
    while budget > 0 and failures < 2:
        lower, upper = _limits(batch, low.sum(axis=1), high.sum(axis=1))
        window = lower.min(), upper.max()
        worst = int(np.argmax(upper) if end > 0 else np.argmin(lower))
        budget -= _OVERHEAD
        if replacement := _best_spare(batch, bins[worst], spare, window, end):
            c, new_bin = replacement
            moved = min(counts[worst], spare[c][new_bin])
            spare[c][new_bin] -= moved
            spare[c][bins[worst, c]] += moved
            new_bins = bins[[worst]]
            new_bins[0, c] = new_bin
            counts[worst] -= moved
        else:
            # Trades of one component are few, so those of two are weighed only if none helps.
            for masks in (traded[:components], traded[components:]):
                budget -= len(bins) * len(masks)
                if swap := _best_swap(batch, low, high, worst, masks, window, end):
                    break
            else:
                end, failures = -end, failures + 1
                continue
            partner, mask = swap
            moved = min(counts[worst], counts[partner])
            pair = bins[[worst, partner]]
            new_bins = np.where(mask > 0, pair[::-1], pair)
            counts[[worst, partner]] -= moved
        failures, end = 0, -end
        kept = counts > 0
        new_low, new_high = _contributions(batch, new_bins)
        bins = np.concatenate([bins[kept], new_bins])
        low, high = np.concatenate([low[kept], new_low]), np.concatenate([high[kept], new_high])
        counts = np.append(counts[kept], [moved] * len(new_bins))
    return Plan(bins, counts).merged()


def _contributions(batch: Batch, bins: Ints) -> tuple[Floats, Floats]:
    """The least and the most that each component adds to each group."""
    low, high = np.empty((2, *bins.shape))
    for c, (least, most) in enumerate([(a[0], b[0]) for a, b in batch.product.spans]):
        low[:, c], high[:, c] = least[bins[:, c]], most[bins[:, c]]
    return low, high


def _limits(batch: Batch, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    lower, upper = batch.product.fits[0].whole_span(
        low + batch.product.fits[0].offset, high + batch.product.fits[0].offset
    )
    return snap(lower), snap(upper)


def _clearance(
    batch: Batch, low: Floats, high: Floats, window: tuple[float, float], end: int
) -> Floats:
    """How far inside the window new groups lie; −1 unless they leave the end being narrowed."""
    lower, upper = _limits(batch, low, high)
    near, far = (window[1] - upper, lower - window[0])[::end]
    return np.where((near > SAME) & (far > -SAME), np.minimum(near, far) + SAME, -1.0)


def _best_swap(
    batch: Batch,
    low: Floats,
    high: Floats,
    worst: int,
    masks: Floats,
    window: tuple[float, float],
    end: int,
) -> tuple[int, Floats] | None:
    """The partner and the components to trade that leave both groups deepest in the window."""
    if not len(masks):
        return None
    gain_low, gain_high = (low - low[worst]) @ masks.T, (high - high[worst]) @ masks.T
    own = _clearance(batch, low[worst].sum() + gain_low, high[worst].sum() + gain_high, window, end)
    other = _clearance(
        batch,
        low.sum(axis=1)[:, None] - gain_low,
        high.sum(axis=1)[:, None] - gain_high,
        window,
        end,
    )
    clearance = np.minimum(own, other)
    partner, trade = np.unravel_index(np.argmax(clearance), clearance.shape)
    return (int(partner), masks[trade]) if clearance[partner, trade] > 0 else None


def _best_spare(
    batch: Batch, group: Ints, spare: list[Ints], window: tuple[float, float], end: int
) -> tuple[int, int] | None:
    """The component and bin of the unused part that would move a group deepest into the window."""
    options = [(c, int(b)) for c, held in enumerate(spare) for b in np.flatnonzero(held)]
    if not options:
        return None
    groups = np.tile(group, (len(options), 1))
    columns, new_bins = zip(*options, strict=True)
    groups[np.arange(len(options)), columns] = new_bins
    low, high = _contributions(batch, groups)
    clearance = _clearance(batch, low.sum(axis=1), high.sum(axis=1), window, end)
    return options[np.argmax(clearance)] if clearance.max() > 0 else None
