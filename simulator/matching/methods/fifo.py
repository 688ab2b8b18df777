"""`fifo`: interchangeable assembly, in order of arrival. The baseline."""

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.plan import Plan


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    # Counts alone do not say in which order the parts came, so that order is drawn.
    arrivals = [
        rng.permutation(np.repeat(np.arange(len(stock.counts)), stock.counts))
        if stock.bins is None
        else stock.bins
        for stock in batch.stocks
    ]
    size = batch.size
    return Plan(np.column_stack([bins[:size] for bins in arrivals]), np.ones(size, np.int64))
