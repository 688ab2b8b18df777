"""`single-stage-ga`: the GA once; each group makes as many as its emptiest bin allows."""

from functools import partial

import numpy as np

from simulator.matching.apart import solve_apart
from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.genetic.frame import on_best_parts
from simulator.matching.genetic.slots import deal, fill_slots
from simulator.matching.plan import Plan


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    # It leaves parts over in any case, so only limits are a reason to set some aside beforehand.
    frame = on_best_parts if batch.product.has_limits else solve_apart
    return frame(batch, partial(_mate, rng=rng))


def _mate(batch: Batch, rng: np.random.Generator) -> Plan:
    left = [held.copy() for held in deal(batch)]
    groups = ga.evolve(batch, fill_slots(batch.product, left), rng).slots.T
    # A mark that stands in for an empty one is in several groups, which draw on it in turn.
    counts = np.zeros(len(groups), np.int64)
    for g, group in enumerate(groups):
        counts[g] = min(held[mark] for held, mark in zip(left, group, strict=True))
        for held, mark in zip(left, group, strict=True):
            held[mark] -= counts[g]
    return Plan(groups, counts).merged()
