"""The bridge from the racks to a matching method, and from its plan back to parts."""

from dataclasses import replace

import numpy as np

from simulator.line.part import Assembly, join
from simulator.line.rack import Rack
from simulator.matching.plan import Plan
from simulator.scenario.to_product import Product

_SMALL_PLAN = 64  # assemblies; only counts this small are likely to come again
_PLANS_KEPT = 20_000


class Matcher:
    def __init__(self, product: Product, rng: np.random.Generator):
        self._product, self._rng = product, rng
        self._known: dict[tuple[int, ...], tuple[list[list[int]], list[int]]] = {}
        self.may_miss_mates = not product.method.counts_decide
        self.batches = 0
        self.first_plan: Plan | None = None
        self.staged = self.last_stage = 0  # assemblies planned in stages, and in the last one

    def match(self, racks: list[Rack]) -> list[Assembly]:
        """Take the parts that the method mates out of those offered."""
        self.batches += 1
        counts = tuple([len(parts) for rack in racks for parts in rack.offered])
        groups = self._known.get(counts)
        if groups is None:
            plan = self._plan(racks)
            if plan.picks is not None:
                parts = [
                    rack.take_picks(own) for rack, own in zip(racks, plan.picks.T, strict=True)
                ]
                return join(self.batches, parts)
            groups = plan.bins.T.tolist(), plan.counts.tolist()
            reusable = self._product.method.counts_decide and plan.assemblies <= _SMALL_PLAN
            if reusable and len(self._known) < _PLANS_KEPT:
                self._known[counts] = groups
        bins, wanted = groups
        parts = [rack.take_oldest(own, wanted) for rack, own in zip(racks, bins, strict=True)]
        return join(self.batches, parts)

    def _plan(self, racks: list[Rack]) -> Plan:
        method = self._product.method
        stocks = tuple(rack.stock(method.sees_parts) for rack in racks)
        plan = method.match(replace(self._product.empty, stocks=stocks), self._rng)
        if self.first_plan is None and len(plan.counts):
            self.first_plan = plan
        if plan.stages is not None:
            self.staged += plan.assemblies
            self.last_stage += plan.assemblies_by_exact
        return plan
