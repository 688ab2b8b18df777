"""What surplus buys: the most assemblies within each worst share.

No plan here has more risk than the full one, so narrowness is never bought with rejects.
"""

from collections.abc import Iterator

import numpy as np

from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import narrowest

MAX_WORK = 15_000_000  # in groups priced; past it, the steps are taken in strides
_STRIDES = (0.02, 0.06, 0.18)  # by which the share is then cut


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
    found: list[tuple[int, float]] = []
    for plan in _ever_narrower(batch, full, at_least):
        found = [step for step in found if step[0] > plan.assemblies]
        found.append((plan.assemblies, plan.worst_share(batch.product)))
    return found


def _ever_narrower(batch: Batch, full: Plan, at_least: int) -> Iterator[Plan]:
    yield full
    if at_least >= full.assemblies:
        return
    product, largest, strides = batch.product, _Largest(batch, full), iter(_STRIDES)
    plan: Plan | None = full
    while plan is not None:
        share = plan.worst_share(product) - narrowest.hair(product)
        if largest.work > MAX_WORK or not full.proven_optimal:
            if (stride := next(strides, None)) is None:
                return
            share *= 1 - stride
        # Only a full plan that is not the best can be outdone at its own size.
        if (plan := largest.within(share, at_least)) and plan.assemblies < full.assemblies:
            yield plan


def with_surplus(batch: Batch, full: Plan, at_least: int) -> Plan:
    """The narrowest plan of at least so many assemblies; and of those, the largest."""
    product = batch.product
    kept = np.diff(np.minimum(full.counts.cumsum(), at_least), prepend=0)
    fewest = narrowest.as_safe_as(batch, full, Plan(full.marks, kept).merged())
    share = fewest.worst_share(product)
    if share > full.worst_share(product) - narrowest.hair(product):
        return full
    more = _Largest(batch, full).within(share, at_least + 1)
    return narrowest.as_safe_as(batch, full, more) if more else fewest
