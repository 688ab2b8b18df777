"""What the line's own parts would give if assembled as they come: what `fifo` makes of them."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from simulator.arrays import Floats
from simulator.line.model import LineModel
from simulator.line.register import Part, Register, rows_of
from simulator.outcomes.tally import Assemblies
from simulator.process.streams import Streams


class _Queue:
    """One component's parts that have yet to meet their mates: a row of sizes each."""

    def __init__(self) -> None:
        self._blocks: deque[Floats] = deque()
        self.length = 0

    def add(self, sizes: Floats) -> None:
        if len(sizes):
            self._blocks.append(sizes)
            self.length += len(sizes)

    def take(self, count: int) -> Floats:
        self.length -= count
        taken = []
        while count:
            block = self._blocks.popleft()
            if len(block) > count:
                self._blocks.appendleft(block[count:])
            taken.append(block[:count])
            count -= len(taken[-1])
        return np.concatenate(taken)


class Baseline:
    """An assembly counts if its last part comes after the warm-up. All take the best one grade."""

    def __init__(self, model: LineModel, register: Register, streams: Streams):
        self._product, self._typical = model.product, model.typical_sizes
        self._register, self._counting = register, not model.warmup
        self._queues = [_Queue() for _ in self._product.components]
        self._rngs = [
            streams.get(fit.grades.name, "size") if fit.grades else None
            for fit in self._product.fits
        ]
        self.built = Assemblies(self._product)

    def begin(self) -> None:
        """The warm-up is over."""
        self._counting = True

    def add(self, arrivals: Sequence[Sequence[Part]]) -> None:
        """For each component, the parts that have come since the last call, in their order."""
        pairs = list(zip(self._queues, self._product.components, strict=True))
        for (queue, own), parts in zip(pairs, arrivals, strict=True):
            queue.add(self._register.sizes[rows_of(parts), : len(own.edges)])
        count = min(queue.length // own.per_assembly for queue, own in pairs)
        if not count:
            return
        tables = [queue.take(count * own.per_assembly).reshape(count, -1) for queue, own in pairs]
        if self._counting:
            sizes = np.hstack(tables)
            self.built.add(np.array([self._stackups(f, sizes) for f in range(len(self._rngs))]))

    def _stackups(self, index: int, sizes: Floats) -> Floats:
        fit, rng = self._product.fits[index], self._rngs[index]
        machined = fit.machined(sizes)
        if fit.grades is None or rng is None:
            return machined
        grade = fit.select(np.full(len(sizes), fit.machined(np.array(self._typical))))
        return fit.with_grade(machined, fit.grades.true_sizes(grade, rng))
