"""The windows to aim at, and a bound on the worst share, from an easier product.

If each feature were a part of its own, any plan would still be possible, and more. That product
falls into small sections, such as one main bearing or the four bores, which can be solved.
"""

from bisect import bisect
from dataclasses import replace

import numpy as np

from simulator.arrays import Floats
from simulator.matching.apart import sections_of
from simulator.matching.batch import Batch, Stock
from simulator.matching.plan import Plan
from simulator.matching.programs import bounds, risk
from simulator.matching.programs.exchange import can_list
from simulator.matching.programs.listed import plans as listed
from simulator.matching.programs.rearrange import rearrange
from simulator.matching.programs.traded.costs import Frame
from simulator.product.component import Component

_QUICK = 70_000  # groups in a section that is solved for its bound
_ROOM = 0.02  # how much wider than its bound a plan is expected to be


class Loosened:
    def __init__(self, batch: Batch):
        self._batch = batch
        self._loose, self._order = _cut_into_features(batch)
        self._sections = [(own, own.of(self._loose)) for own in sections_of(self._loose.product)]

    def aims(self, size: int, within_limits: bool) -> tuple[Frame, float]:
        """A frame and a bound. If `within_limits`, for plans whose groups lie wholly within them."""
        ends, bound = np.empty((2, len(self._batch.product.fits))), 0.0
        for section, own in self._sections:
            start = rearrange(own, size)
            if can_list(own, _QUICK):
                best = _solved(own, start, within_limits)
                ends[:, section.fits] = best.windows(own.product)
                bound = max(bound, best.share_bound or 0)
            else:
                ends[:, section.fits] = _ideal(own, start)
                bound = max(bound, bounds.least_share(own, size))
        return Frame(*ends), max(bound, bounds.least_share(self._batch, size))

    def largest(self, full: Plan, share: float, at_least: int) -> tuple[Frame, int] | None:
        """A frame of this share in which many assemblies may be made, and how many."""
        product, size = self._batch.product, full.assemblies
        ends = np.array(full.windows(product))
        loose = Plan(product.bins_of(full.marks)[:, self._order], full.counts)
        for section, own in self._sections:
            part = section.part_of(loose)
            if part.worst_share(own.product) <= share:
                continue
            if can_list(own, _QUICK):
                ration = risk.of_plan(own.product, part) if own.product.has_limits else None
                if not (plan := listed.Largest(own, part, ration).within(share, at_least)):
                    return None
                most, ends[:, section.fits] = plan.assemblies, plan.windows(own.product)
            else:
                if (most := _most_by_bounds(own, share / (1 + _ROOM), size)) < at_least:
                    return None
                ideal = Frame(*_ideal(own, rearrange(own, most)))
                ends[:, section.fits] = ideal.resized(share * own.product.yardsticks)
            size = min(size, most)
        return Frame(*ends), size


def _most_by_bounds(batch: Batch, share: float, size: int) -> int:
    return bisect(range(1, size + 1), share, key=lambda own: bounds.least_share(batch, own))


def _solved(batch: Batch, start: Plan, within_limits: bool) -> Plan:
    if within_limits and not risk.of_plan(batch.product, safe := listed.safest(batch, start)):
        return listed.narrowest(batch, safe, 0)
    return listed.narrowest(batch, start, None)


def _ideal(batch: Batch, start: Plan) -> Floats:
    """Windows as narrow as the bounds allow, and as near to this plan's mean."""
    size, windows = start.assemblies, []
    means = np.mean(batch.product.limits_of(start.marks), axis=0) @ start.counts / size
    for f, (fit, middle) in enumerate(zip(batch.product.fits, means.tolist(), strict=True)):
        half = bounds.least_range(batch, size, f) / 2
        if fit.grades is None:
            lower, upper = bounds.machined_window(batch, size, f)
            middle = min(max(middle, upper - half), lower + half)
        windows.append((middle - half, middle + half))
    return np.transpose(windows)


def _cut_into_features(batch: Batch) -> tuple[Batch, list[int]]:
    """The easier batch, and for each of its positions the dimension that it stands for."""
    product, components, stocks, order = batch.product, [], [], []
    for own, columns, held in zip(product.components, product.columns, batch.counts, strict=True):
        for index, (feature, edges) in enumerate(own.edges.items()):
            components.append(Component(own.name, {feature: edges}, own.per_assembly))
            counts = np.bincount(own.bins[:, index], held, len(edges) - 1)
            stocks.append(Stock(counts.astype(np.int64)))
            order += [position.dimensions.start + index for position in product.positions[columns]]
    fits = [replace(f, coefficients=tuple(f.coefficients[d] for d in order)) for f in product.fits]
    loose = replace(product, components=tuple(components), fits=tuple(fits))
    return Batch(loose, tuple(stocks)), order
