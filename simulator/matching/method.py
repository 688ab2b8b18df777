"""What the rest of the program knows of a matching method, and the one way to call it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from simulator.errors import InputError
from simulator.matching.batch import Batch, Settings
from simulator.matching.plan import Plan, check
from simulator.matching.pools.search import Rule
from simulator.product.product import Product

Remark = Callable[[Product, Settings], str | None]


@dataclass(frozen=True)
class Method:
    name: str
    solve: Callable[[Batch, np.random.Generator], Plan]
    objection: Remark | None = None  # why it cannot serve this product, if it cannot
    caution: Remark | None = None  # likewise, but no reason to refuse
    binned: bool = True  # it has a guaranteed range; otherwise it needs readings
    sorts: bool = True  # parts must really be kept in bins, which cost money
    can_read: bool = False  # `select_by = "reading"` makes it do without bins
    counts_decide: bool = False  # equal counts give an equal plan, which may thus be reused
    pairs_bins: bool = False  # the two terms of a fit must have equally many bins
    genetic: bool = False  # it aims at what `exact` reaches
    exhaustive: bool = False  # the parts that it leaves over cannot be mated with each other
    rule: Rule | None = None  # in a line, it works a part at a time, from pools

    def under(self, settings: Settings) -> "Method":
        """The method as these settings make it."""
        reads = self.can_read and settings.by_reading
        return replace(self, binned=False, sorts=False) if reads else self

    def match(self, batch: Batch, rng: np.random.Generator) -> Plan:
        """The method's plan, checked against the stock."""
        if batch.size == 0:
            return Plan.empty(batch.product)
        plan = self.solve(batch, rng)
        check(plan, batch, self.name)
        return plan

    def ensure_serves(self, product: Product, settings: Settings) -> None:
        if self.objection and (reason := self.objection(product, settings)):
            raise InputError(f'matching.method: "{self.name}" cannot be used here: {reason}.')
