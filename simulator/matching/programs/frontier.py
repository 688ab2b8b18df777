"""What surplus buys: the most assemblies within each worst share.

No plan here has more risk than the full one, so narrowness is never bought with rejects.
"""

from collections.abc import Iterator

import numpy as np

from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import narrowest
from simulator.matching.programs.exchange import lists_all

MAX_WORK = 15_000_000  # in groups priced; past it, the steps are taken in strides
_STRIDES = (0.02, 0.08, 0.16)  # by which the share is then cut


class _Largest:
    """The plans of the most assemblies within a share, for all the sections together."""

    def __init__(self, batch: Batch, full: Plan):
        self._sections = sections_of(batch.product)
        self._plans = [section.part_of(full) for section in self._sections]
        self._finders = [
            narrowest.solver_for(own := section.of(batch)).Largest(
                own, plan, narrowest.ration_of(section, full)
            )
            for section, plan in zip(self._sections, self._plans, strict=True)
        ]

    @property
    def work(self) -> int:
        return sum(finder.work for finder in self._finders)

    def within(self, share: float, at_least: int) -> Plan | None:
        """Each call asks for a lower share than the last."""
        for s, (section, finder) in enumerate(zip(self._sections, self._finders, strict=True)):
            if self._plans[s].worst_share(section.product) > share:
                if (plan := finder.within(share, at_least)) is None:
                    return None
                self._plans[s] = plan
        return join(self._sections, self._plans)


def steps(batch: Batch, full: Plan, at_least: int) -> list[tuple[int, float]]:
    """Assemblies and their worst share, from the full plan down: ever fewer, and narrower."""
    found = [(full.assemblies, full.worst_share(batch.product))]
    for plan in _narrower(batch, full, at_least) if at_least < full.assemblies else ():
        size, share = plan.assemblies, plan.worst_share(batch.product)
        # Only a search that ran out of budget can be outdone at its own size, or fall short.
        if size < full.assemblies and share < found[-1][1]:
            found = [*(step for step in found if step[0] > size), (size, share)]
    return found


def _narrower(batch: Batch, full: Plan, at_least: int) -> Iterator[Plan]:
    product, largest, strides = batch.product, _Largest(batch, full), iter(_STRIDES)
    share = full.worst_share(product)
    while True:
        if largest.work > MAX_WORK or not lists_all(batch):
            if (stride := next(strides, None)) is None:
                return
            share *= 1 - stride
        share -= narrowest.hair(product)
        if (plan := largest.within(share, at_least)) is None:
            return
        yield plan
        share = min(share, plan.worst_share(product))


def with_surplus(batch: Batch, full: Plan, at_least: int) -> Plan:
    """The narrowest plan of at least so many assemblies; and of those, the largest."""
    product = batch.product
    kept = np.diff(np.minimum(full.counts.cumsum(), at_least), prepend=0)
    fewest = narrowest.as_safe_as(batch, full, Plan(full.marks, kept).merged())
    share = fewest.worst_share(product)
    if share > full.worst_share(product) - narrowest.hair(product):
        return full
    more = _Largest(batch, full).within(share, at_least + 1)
    if more is None or more.worst_share(product) > share + narrowest.hair(product):
        return fewest
    return narrowest.as_safe_as(batch, full, more)
