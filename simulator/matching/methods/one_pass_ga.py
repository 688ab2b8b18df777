"""`one-pass-ga`: a chromosome orders each position's marks, and the orders are walked together.

A reconstruction of the earlier work that Rezaei Aderiani et al. (2018) describe.
"""

from functools import partial

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.genetic.frame import on_best_parts
from simulator.matching.genetic.slots import EMPTY, deal, marks_in_slots
from simulator.matching.plan import Plan, walk


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    return on_best_parts(batch, partial(_mate, rng=rng))


def _mate(batch: Batch, rng: np.random.Generator) -> Plan:
    counts = deal(batch)
    slots = marks_in_slots(batch.product, counts)
    held = np.array([np.append(own, 0)[row] for own, row in zip(counts, slots, strict=True)])
    orders = ga.evolve(batch, slots, rng, held).slots
    return walk([order[order != EMPTY] for order in orders], counts)
