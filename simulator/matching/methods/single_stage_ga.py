"""`single-stage-ga`: the GA once; each group makes as many as its emptiest bin allows."""

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.plan import Plan


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    groups = ga.evolve(batch, ga.fill_slots(batch.counts), rng).slots.T
    # A bin that stands in for an empty one is in several groups, which draw on it in turn.
    left = [held.copy() for held in batch.counts]
    counts = np.zeros(len(groups), np.int64)
    for g, group in enumerate(groups):
        counts[g] = min(held[b] for held, b in zip(left, group, strict=True))
        for held, b in zip(left, group, strict=True):
            held[b] -= counts[g]
    return Plan(groups, counts).merged()
