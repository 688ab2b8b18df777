"""The windows to aim at, and a bound on the worst share, from an easier product.

If each feature were a part of its own, any plan would still be possible, and more. That product
falls into small sections, such as one main bearing or the four bores, which can be solved.
"""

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
from simulator.product.component import Component
from simulator.product.frame import Frame

_QUICK = 70_000  # groups in a section that is solved for its bound


def aims_for(batch: Batch, size: int, within_limits: bool) -> tuple[Frame, float]:
    """A frame and a bound. If `within_limits`, for plans whose groups lie wholly within them."""
    loose = _cut_into_features(batch)
    ends, bound = np.empty((2, len(batch.product.fits))), bounds.least_share(batch, size)
    for section in sections_of(loose.product):
        own = section.of(loose)
        start = rearrange(own, size)
        if can_list(own, _QUICK):
            best = _solved(own, start, within_limits)
            ends[:, section.fits] = best.windows(own.product)
            bound = max(bound, best.share_bound or 0)
        else:
            ends[:, section.fits] = _ideal(own, start)
            bound = max(bound, bounds.least_share(own, size))
    return Frame(*ends), bound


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


def _cut_into_features(batch: Batch) -> Batch:
    product, components, stocks, order = batch.product, [], [], []
    for own, columns, held in zip(product.components, product.columns, batch.counts, strict=True):
        for index, (feature, edges) in enumerate(own.edges.items()):
            components.append(Component(own.name, {feature: edges}, own.per_assembly))
            counts = np.bincount(own.bins[:, index], held, len(edges) - 1)
            stocks.append(Stock(counts.astype(np.int64)))
            order += [position.dimensions.start + index for position in product.positions[columns]]
    fits = [replace(f, coefficients=tuple(f.coefficients[d] for d in order)) for f in product.fits]
    loose = replace(product, components=tuple(components), fits=tuple(fits))
    return Batch(loose, tuple(stocks))
