"""`fifo`: interchangeable assembly, in order of arrival. The baseline."""

import numpy as np

from simulator.matching.batch import Batch
from simulator.matching.plan import Plan


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    """An assembly takes the next parts of each component, for its positions in turn."""
    size, columns = batch.size, []
    for component, stock in zip(batch.product.components, batch.stocks, strict=True):
        if stock.parts is None:  # counts do not say in which order the parts came, so it is drawn
            arrivals = rng.permutation(np.repeat(np.arange(component.marks), stock.counts))
        else:
            arrivals = stock.parts.marks
        columns.append(arrivals[: size * component.per_assembly].reshape(size, -1))
    marks, picks = np.hstack(columns), None
    # Where positions share a bin, its oldest part need not go to the earliest assembly.
    if marks.shape[1] > len(columns) and all(stock.parts for stock in batch.stocks):
        picks = np.hstack([np.arange(own.size).reshape(own.shape) for own in columns])
    return Plan(marks, np.ones(size, np.int64), picks=picks)
