"""What the finished assemblies are like: their stack-ups, their groups' limits and their grades."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.line.part import Assembly, Part, marks_of, readings_of, sizes_of
from simulator.outcomes.records import GradeUse
from simulator.outcomes.tally import Assemblies
from simulator.process.streams import Streams
from simulator.product.fit import Fit
from simulator.product.product import Product

Columns = Sequence[Sequence[Part]]  # the parts of some assemblies, position by position

_BATCHED = 2048  # assemblies whose demand for grades is worked out together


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
    def __init__(self, product: Product, streams: Streams):
        self._product = product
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

    def add(self, columns: Columns) -> Floats:
        """Enter finished assemblies. Returns their true stack-ups, fits × assemblies."""
        marks = _marks(columns)
        lower, upper = self._product.limits_of(marks)
        self._lowest = np.minimum(self._lowest, lower.min(axis=1))
        self._highest = np.maximum(self._highest, upper.max(axis=1))
        sizes = self._lengths(sizes_of, columns)
        stackups = np.array([fit.machined(sizes) for fit in self._product.fits])
        for f, grading, chosen in self._chosen(columns, marks):
            stackups[f] = grading.complete(stackups[f], chosen)
        self.built.add(stackups)
        return stackups

    def add_batch(self, assemblies: list[Assembly]) -> None:
        """Enter a batch as it is matched, for the stock of grades that it asks for."""
        if assemblies and any(self._gradings):
            self._batched += assemblies
            self._batch_sizes.append(len(assemblies))
            if len(self._batched) >= _BATCHED:
                self._post_batches()

    def grade_use(self) -> list[GradeUse | None]:
        if self._batched:
            self._post_batches()
        return [grading.use() if grading else None for grading in self._gradings]

    def _post_batches(self) -> None:
        columns = list(zip(*self._batched, strict=True))
        for _, grading, chosen in self._chosen(columns, _marks(columns)):
            grading.add_batches(chosen, self._batch_sizes)
        self._batched, self._batch_sizes = [], []

    def _chosen(self, columns: Columns, marks: Ints) -> list[tuple[int, _Grading, Ints]]:
        """For each fit that has a graded part: its index, its books, and each assembly's grade."""
        if not any(self._gradings):
            return []
        grades = self._product.grades_for(marks, self._lengths(readings_of, columns))
        return [
            (f, grading, chosen)
            for f, (grading, chosen) in enumerate(zip(self._gradings, grades, strict=True))
            if grading and chosen is not None
        ]

    def _lengths(self, table: Callable[[Sequence[Part], int], Floats], columns: Columns) -> Floats:
        """Assemblies × dimensions."""
        return np.hstack([table(parts, len(parts[0].sizes)) for parts in columns])


def _marks(columns: Columns) -> Ints:
    return np.array([marks_of(parts) for parts in columns]).T
