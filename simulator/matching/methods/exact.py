"""`exact`: the plan with the least worst share that leaves no avoidable surplus.

With parts to spare, limits come first. See docs/exact.md.
"""

import math

import numpy as np

from simulator.matching.apart import sections_of
from simulator.matching.batch import Batch, Settings
from simulator.matching.plan import Plan
from simulator.matching.programs import exchange, frontier
from simulator.matching.programs.narrowest import limits_first
from simulator.product.product import Product

_SLOW_GROUPS = 30_000


def caution(product: Product, settings: Settings) -> str | None:
    groups = max(
        exchange.count_groups(own.product, [c.marks for c in own.product.components])
        for own in sections_of(product)
    )
    if groups <= _SLOW_GROUPS:
        return None
    many = f"{groups:,}" if groups < 10**9 else "over a billion"
    text = f"These bins form {many} groups, so a batch may take a second or more to match."
    if groups > exchange.MAX_GROUPS:
        text += " Not all can be weighed, and the plan may then not be the best."
    return f"{text} Fewer bins are quicker."


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    full = narrowest(batch)
    may_leave = math.floor(batch.size * batch.settings.allow_surplus + 1e-9)
    at_least = max(batch.size - may_leave, 1)
    return frontier.with_surplus(batch, full, at_least) if at_least < batch.size else full


def narrowest(batch: Batch) -> Plan:
    """The best plan of as many assemblies as the stock allows."""
    return limits_first(batch) if batch.size else Plan.empty(batch.product)
