"""`one-pass-ga`: a chromosome orders each component's bins, and the orders are walked together.

A reconstruction of the earlier work that Rezaei Aderiani et al. (2018) describe.
"""

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.methods import exact
from simulator.matching.plan import Plan, walk


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    counts = exact.best_parts(batch)
    width = max(map(len, counts))
    # Components with fewer bins are padded with slots that hold nothing, and so are walked past.
    held = np.array([np.pad(row, (0, width - len(row))) for row in counts])
    slots = np.tile(np.arange(width), (len(counts), 1))
    orders = ga.evolve(batch, slots, rng, held).slots
    return walk(list(orders), list(held))
