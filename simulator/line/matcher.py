"""The bridge from the racks to a matching method, and from its plan back to parts."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from simulator.arrays import Ints
from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.line.register import Assembly
from simulator.matching.batch import Batch, Parts, Stock
from simulator.matching.plan import Plan

_SMALL_PLAN = 64  # assemblies; only counts this small are likely to come again
_COUNTS_KEPT = 2_000_000  # in the keys of the plans that are kept for reuse
_PLANS_KEPT = 20_000
_LEAST_DEPTH = 200  # of a bin, for a method that judges by readings

_Groups = tuple[list[list[int]], list[int]]  # a list of marks for each position, and the counts


class Matcher:
    def __init__(self, model: LineModel, rng: np.random.Generator):
        self._model, self._method, self._rng = model, model.method, rng
        self._owners = [position.component for position in model.product.positions]
        self._known: dict[tuple[int, ...], _Groups] = {}
        self._room = min(
            _PLANS_KEPT, _COUNTS_KEPT // sum(c.marks for c in model.product.components)
        )
        self._newest = self._method.exhaustive and not self._method.binned
        self._staged = self._last_stage = 0  # assemblies planned in stages, and in the last one
        self.may_miss_mates = not (self._method.counts_decide or self._method.exhaustive)
        self.first_plan: Plan | None = None

    @property
    def last_stage_share(self) -> float | None:
        return self._last_stage / self._staged if self._staged else None

    def match(self, racks: list[Rack], new_parts: int) -> list[Assembly]:
        """Take the parts that the method mates out of those offered."""
        counts = tuple([len(parts) for rack in racks for parts in rack.offered])
        groups = self._known.get(counts)
        if groups is None:
            stocks, shown = zip(*(self._stock(rack, new_parts) for rack in racks), strict=True)
            plan = self._plan(stocks)
            if plan.picks is not None:
                return self._take_picks(racks, [look() for look in shown], plan)
            groups = plan.marks.T.tolist(), plan.counts.tolist()
            reusable = self._method.counts_decide and plan.assemblies <= _SMALL_PLAN
            if reusable and len(self._known) < self._room:
                self._known[counts] = groups
        marks, wanted = groups
        parts = [
            racks[c].take_oldest(own, wanted) for c, own in zip(self._owners, marks, strict=True)
        ]
        return list(zip(*parts, strict=True))

    def _stock(self, rack: Rack, new_parts: int) -> tuple[Stock, Callable[[], Ints]]:
        """What the method is shown of a rack, and a way to list those parts."""
        counts, depth = rack.counts, None
        if self._method.exhaustive:
            # Every assembly needs a new part, so the rest of a deep bin would only cost time. By
            # reading, a bin's parts differ, and its oldest are those that have long suited nothing.
            depth = max(new_parts * rack.component.per_assembly, _LEAST_DEPTH * self._newest)
            counts = np.minimum(counts, depth)
        shown = cache(partial(rack.look, depth, self._newest))
        stock = Stock(
            counts, lambda: Parts(rack.register.marks[shown()], rack.readings_of(shown()))
        )
        return stock, shown

    def _plan(self, stocks: tuple[Stock, ...]) -> Plan:
        model = self._model
        plan = self._method.match(Batch(model.product, stocks, model.settings), self._rng)
        if self.first_plan is None and len(plan.counts):
            self.first_plan = plan
        if plan.stages is not None:
            self._staged += plan.assemblies
            self._last_stage += plan.assemblies_by_exact
        return plan

    def _take_picks(self, racks: list[Rack], shown: list[Ints], plan: Plan) -> list[Assembly]:
        assert plan.picks is not None
        columns = [
            shown[c][places].tolist() for c, places in zip(self._owners, plan.picks.T, strict=True)
        ]
        for c, parts in zip(self._owners, columns, strict=True):
            racks[c].take_these(parts, self._newest)
        return list(zip(*columns, strict=True))
