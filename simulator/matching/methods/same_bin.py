"""`same-bin`: each bin with its one compensating bin, the classic practice."""

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.plan import Plan


def objection(batch: Batch) -> str | None:
    if len(batch.stocks) != 2:
        return (
            f"it pairs the bins of exactly two machined components, and this scenario has "
            f'{len(batch.stocks)}. Use "exact" or "multistage-ga"'
        )
    first, second = batch.stocks
    if len(first.counts) != len(second.counts):
        return (
            f'it needs equally many bins on both sides, but "{first.name}" has '
            f'{len(first.counts)} and "{second.name}" has {len(second.counts)}'
        )
    return None


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    first, second = batch.counts
    own = np.arange(len(first))
    a, b = batch.chain.coefficients
    # A large hole takes a large shaft; of two sizes that add up, a large one takes a small one.
    mate = own if a * b < 0 else own[::-1]
    counts = np.minimum(first, second[mate])
    return Plan(np.column_stack([own, mate])[counts > 0], counts[counts > 0])
