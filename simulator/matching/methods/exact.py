"""`exact`: the plan with the least worst share that leaves no avoidable surplus.

With parts to spare, limits come first. See docs/exact.md.
"""

import math

import numpy as np

from simulator.matching.batch import Batch, Settings
from simulator.matching.plan import Plan
from simulator.matching.programs import frontier
from simulator.matching.programs.exchange import slowness
from simulator.matching.programs.narrowest import limits_first
from simulator.product.product import Product


def caution(product: Product, settings: Settings) -> str | None:
    return slowness(product)


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    full = narrowest(batch)
    may_leave = math.floor(batch.size * batch.settings.allow_surplus + 1e-9)
    at_least = max(batch.size - may_leave, 1)
    return frontier.with_surplus(batch, full, at_least) if at_least < batch.size else full


def narrowest(batch: Batch) -> Plan:
    """The best plan of as many assemblies as the stock allows."""
    return limits_first(batch) if batch.size else Plan.empty(batch.product)
