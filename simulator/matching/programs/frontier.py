"""What surplus buys: the most assemblies within each worst share.

The steps are climbed from few assemblies to many, since what rules a frame out for some also rules
it out for more. No plan here has more risk than the full one, so rejects buy no narrowness.
"""

import math
from collections.abc import Iterator

from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import narrowest
from simulator.matching.programs.exchange import lists_all

# In groups priced. Past the first, a stretch gets only its lowest step; past the second, none.
MAX_WORK, _LAST_WORK = 60_000_000, 150_000_000
_STEP_WORK = 50_000_000
# Where they begin. The top matters most, and so comes first where the work may run out.
_STRETCHES = (0.99, 0.95, 0.9, 0)
_FEW_GROUPS = 1_000

Step = tuple[int, float]  # assemblies, and their worst share


class _Climb:
    """The steps of all the sections together."""

    def __init__(self, batch: Batch, full: Plan):
        self._sections, self._climbs = sections_of(batch.product), []
        for section in self._sections:
            own, ration = section.of(batch), narrowest.ration_of(section, full)
            self._climbs.append(narrowest.solver_for(own).Climb(own, section.part_of(full), ration))

    @property
    def work(self) -> int:
        return sum(climb.work for climb in self._climbs)

    def plans(self, first: int, last: int, work: float) -> Iterator[Plan]:
        """Ever larger plans, each the narrowest of its size, until one has `last` assemblies.

        `work` is what one of them may take.
        """
        plans: list[Plan] = [climb.step(first, work) for climb in self._climbs]
        while True:
            yield (plan := join(self._sections, plans))
            if (size := plan.assemblies + 1) > last:
                return
            pairs = zip(plans, self._climbs, strict=True)
            plans = [
                own if own.assemblies >= size else climb.step(size, work) for own, climb in pairs
            ]


def steps(batch: Batch, full: Plan, at_least: int) -> list[Step]:
    """From the full plan down: ever fewer assemblies, and narrower."""
    product, size = batch.product, full.assemblies
    found, last = [(size, full.worst_share(product))], size - 1
    climb, is_small = _Climb(batch, full), lists_all(batch, _FEW_GROUPS)
    for stretch in (0,) if is_small else _STRETCHES:
        first = max(math.ceil(stretch * size), at_least)
        if first > last or climb.work > _LAST_WORK:
            continue
        for plan in climb.plans(first, last, _STEP_WORK):
            if plan.assemblies < size:
                found.append((plan.assemblies, plan.worst_share(product)))
            if not is_small and (climb.work > MAX_WORK or not lists_all(batch)):
                break
        last = first - 1
    kept: list[Step] = []
    for step in sorted(found, key=lambda own: (-own[0], own[1])):
        if not kept or step[1] < kept[-1][1] - narrowest.hair(product):
            kept.append(step)
    return kept


def with_surplus(batch: Batch, full: Plan, at_least: int) -> Plan:
    """The narrowest plan of at least so many assemblies; and of those, the largest."""
    product, hair = batch.product, narrowest.hair(batch.product)
    plans = _Climb(batch, full).plans(at_least, full.assemblies, math.inf)
    best = next(plans)
    if len(sections_of(product)) > 1 and lists_all(batch):  # one may widen, and not be the widest
        for plan in plans:
            if plan.worst_share(product) > best.worst_share(product) + hair:
                break
            best = plan
    if best.assemblies < full.assemblies:
        best = narrowest.as_safe_as(batch, full, best)
        if best.worst_share(product) < full.worst_share(product) - hair:
            return best
    return full
