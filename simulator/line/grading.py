"""The bought-in part on the line: which grade each assembly takes, and the demand that follows."""

from collections import Counter

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.outcomes.records import GradeUse
from simulator.process.streams import Streams
from simulator.product.fit import Chain


class Grading:
    def __init__(self, chain: Chain, edges: list[Floats], streams: Streams):
        assert chain.grades is not None
        self._chain, self._grades, self._edges = chain, chain.grades, edges
        self._rng = streams.get(chain.grades.name, "size")
        self._demand = np.zeros(len(chain.grades.sizes), np.int64)
        self._batch_sizes: dict[int, int] = {}
        self._open: dict[int, Ints] = {}  # the demand so far of batches still being assembled
        self._whole_batches = 0
        self._per_batch: Counter[tuple[int, int]] = Counter()  # by (grade, demand above 0)
        self.beyond = 0

    def expect_batch(self, number: int, assemblies: int) -> None:
        if assemblies:
            self._batch_sizes[number] = assemblies

    def complete(
        self, machined: Floats, bins: Ints, readings: list[Floats], batches: Ints
    ) -> Floats:
        """The true stack-ups of these assemblies, once each has its graded part."""
        chain, grades = self._chain, self._grades
        chosen = chain.select_for(self._edges, bins, readings)
        if chain.limits is not None:
            self.beyond += int(chain.beyond_grades(machined).sum())
        numbers, which = np.unique(batches, return_inverse=True)
        demands = np.zeros((len(numbers), len(grades.sizes)), np.int64)
        np.add.at(demands, (which, chosen), 1)
        self._demand += demands.sum(axis=0)
        for number, demand in zip(numbers.tolist(), demands, strict=True):
            self._add_to_batch(number, demand)
        errors = self._rng.uniform(*grades.tolerance, len(chosen))
        return chain.with_grade(machined, grades.sizes[chosen] + errors)

    def use(self) -> GradeUse:
        per_batch: list[dict[int, int]] = [{} for _ in self._demand]
        for (grade, demand), batches in sorted(self._per_batch.items()):
            per_batch[grade][demand] = batches
        for counts in per_batch:
            counts[0] = self._whole_batches - sum(counts.values())
        return GradeUse(demand=self._demand.tolist(), per_batch=per_batch)

    def _add_to_batch(self, number: int, demand: Ints) -> None:
        """A batch cut by the warm-up or by the end of the run is never whole, and is left out."""
        demand = demand + self._open.pop(number, 0)
        if demand.sum() < self._batch_sizes[number]:
            self._open[number] = demand
            return
        del self._batch_sizes[number]
        self._whole_batches += 1
        used = np.flatnonzero(demand)
        self._per_batch.update(zip(used.tolist(), demand[used].tolist(), strict=True))
