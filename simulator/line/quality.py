"""What the finished assemblies are like: their stack-ups, their groups' limits and their grades."""

import math
from collections import Counter

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.line.register import Assembly, Register
from simulator.outcomes.records import GradeUse
from simulator.outcomes.tally import Assemblies
from simulator.process.streams import Streams
from simulator.product.fit import Fit
from simulator.product.product import Product


class _Grading:
    """The graded part of one fit."""

    def __init__(self, fit: Fit, streams: Streams):
        assert fit.grades is not None
        self._fit, self._grades = fit, fit.grades
        self._rng = streams.get(fit.grades.name, "size")
        self._demand = np.zeros(len(fit.grades.sizes), np.int64)
        self._batches = 0
        self._per_batch: Counter[tuple[int, int]] = Counter()  # by (grade, demand above 0)
        self.beyond = 0 if fit.limits else None

    def complete(self, machined: Floats, chosen: Ints) -> Floats:
        """The true stack-ups of these assemblies, once each has its graded part."""
        if self.beyond is not None:
            self.beyond += int(self._fit.beyond_grades(machined).sum())
        self._demand += np.bincount(chosen, minlength=len(self._demand))
        return self._fit.with_grade(machined, self._grades.true_sizes(chosen, self._rng))

    def add_batches(self, chosen: Ints, sizes: list[int]) -> None:
        grades = len(self._demand)
        batches = np.repeat(np.arange(len(sizes)), sizes)
        cells, demands = np.unique(batches * grades + chosen, return_counts=True)
        self._per_batch.update(zip((cells % grades).tolist(), demands.tolist(), strict=True))
        self._batches += len(sizes)

    def use(self) -> GradeUse:
        per_batch: list[dict[int, int]] = [{} for _ in self._demand]
        for (grade, demand), batches in sorted(self._per_batch.items()):
            per_batch[grade][demand] = batches
        for counts in per_batch:
            counts[0] = self._batches - sum(counts.values())
        return GradeUse(demand=self._demand.tolist(), per_batch=per_batch)


class Quality:
    def __init__(self, product: Product, register: Register, streams: Streams):
        self._product, self._register = product, register
        self.built = Assemblies(product)
        self._gradings = [_Grading(fit, streams) if fit.grades else None for fit in product.fits]
        self._lowest = np.full(len(product.fits), math.inf)  # of the groups' limits
        self._highest = -self._lowest
        self._batched: list[Assembly] = []
        self._batch_sizes: list[int] = []

    @property
    def guaranteed_ranges(self) -> Floats:
        return self._highest - self._lowest

    @property
    def beyond_grades(self) -> list[int | None]:
        return [grading.beyond if grading else None for grading in self._gradings]

    def add(self, parts: Ints) -> Floats:
        """Enter finished assemblies × positions. Returns the true stack-ups, fits × assemblies."""
        marks = self._register.marks[parts]
        lower, upper = self._product.limits_of(marks)
        self._lowest = np.minimum(self._lowest, lower.min(axis=1))
        self._highest = np.maximum(self._highest, upper.max(axis=1))
        sizes = self._by_dimension(self._register.sizes, parts)
        stackups = np.array([fit.machined(sizes) for fit in self._product.fits])
        for f, grading, chosen in self._chosen(parts):
            stackups[f] = grading.complete(stackups[f], chosen)
        self.built.add(stackups)
        return stackups

    def add_batch(self, assemblies: list[Assembly]) -> None:
        """Enter a batch as it is matched, for the stock of grades that it asks for."""
        if assemblies and any(self._gradings):
            self._batched += assemblies
            self._batch_sizes.append(len(assemblies))

    def post_batches(self) -> None:
        if self._batched:
            for _, grading, chosen in self._chosen(np.array(self._batched)):
                grading.add_batches(chosen, self._batch_sizes)
        self._batched, self._batch_sizes = [], []

    def grade_use(self) -> list[GradeUse | None]:
        return [grading.use() if grading else None for grading in self._gradings]

    def _chosen(self, parts: Ints) -> list[tuple[int, _Grading, Ints]]:
        """For each fit that has a graded part: its index, its books, and each assembly's grade."""
        if not any(self._gradings):
            return []
        readings = self._by_dimension(self._register.readings, parts)
        grades = self._product.grades_for(self._register.marks[parts], readings)
        return [
            (f, grading, chosen)
            for f, (grading, chosen) in enumerate(zip(self._gradings, grades, strict=True))
            if grading and chosen is not None
        ]

    def _by_dimension(self, lengths: Floats, parts: Ints) -> Floats:
        """Assemblies × dimensions, from the register's sizes or readings."""
        spans = (position.dimensions for position in self._product.positions)
        pairs = zip(parts.T, spans, strict=True)
        return np.hstack([lengths[own, : span.stop - span.start] for own, span in pairs])
