"""The product: which parts an assembly takes, and what their marks say of its fits.

An assembly has a *position* for each machined part, and a *dimension* for each feature of each of
those. A group is a row of marks, one for each position. Both run in the order of the components.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.product.component import Component, full_name
from simulator.product.fit import Fit
from simulator.units import snap


class Position(NamedTuple):
    name: str  # "cylinder", or "piston.2" if an assembly takes several
    component: int
    dimensions: slice


class Dimension(NamedTuple):
    name: str  # "piston.2.skirt"
    feature: str  # "piston.skirt"
    position: int
    edges: Floats


@dataclass(frozen=True, eq=False)
class Product:
    components: tuple[Component, ...]  # the machined ones; a graded part belongs to its fit
    fits: tuple[Fit, ...]
    unit: str = "um"  # the scenario's, in which results are given

    @cached_property
    def positions(self) -> list[Position]:
        places = self._places
        ends = pairwise(accumulate((len(self.components[c].edges) for c, _ in places), initial=0))
        return [
            Position(full_name(self.components[c].name, number), c, slice(*own))
            for (c, number), own in zip(places, ends, strict=True)
        ]

    @cached_property
    def dimensions(self) -> list[Dimension]:
        found = []
        for position, (c, number) in enumerate(self._places):
            name = self.components[c].name
            found += [
                Dimension(full_name(name, number, own), full_name(name, None, own), position, edges)
                for own, edges in self.components[c].edges.items()
            ]
        return found

    @cached_property
    def columns(self) -> list[slice]:
        """For each component, its positions."""
        ends = accumulate((component.per_assembly for component in self.components), initial=0)
        return [slice(*own) for own in pairwise(ends)]

    @cached_property
    def spans(self) -> list[tuple[Floats, Floats]]:
        """For each position, the least and the most that each mark adds: both fits × marks."""
        coefficients = np.array([fit.coefficients for fit in self.fits], float)
        found = []
        for position in self.positions:
            component = self.components[position.component]
            least, most = np.zeros((2, len(self.fits), component.marks))
            factors = coefficients[:, position.dimensions].T
            for own, edges, bins in zip(
                factors, component.edges.values(), component.bins.T, strict=True
            ):
                a, b = np.outer(own, edges[bins]), np.outer(own, edges[bins + 1])
                least += np.minimum(a, b)
                most += np.maximum(a, b)
            found.append((least, most))
        return found

    @cached_property
    def worst_case_ranges(self) -> Floats:
        """For each fit, the range that the tolerances alone allow."""
        machined = sum(most.max(axis=1) - least.min(axis=1) for least, most in self.spans)
        return machined + np.array([fit.grades.spread if fit.grades else 0 for fit in self.fits])

    @cached_property
    def yardsticks(self) -> Floats:
        """For each fit, what its range is divided by to give its *share*."""
        pairs = zip(self.fits, self.worst_case_ranges, strict=True)
        return np.array([fit.allowance or worst_case for fit, worst_case in pairs])

    @property
    def has_limits(self) -> bool:
        return any(fit.limits for fit in self.fits)

    @property
    def is_a_pair(self) -> bool:
        """Whether it is two sizes in one fit, with no graded part."""
        two_sizes = len(self.dimensions) == len(self.components) == 2
        return two_sizes and len(self.fits) == 1 and self.fits[0].grades is None

    def with_edges(self, edges: Iterable[Floats]) -> "Product":
        """The same product in other bins. `edges` runs through each component's features."""
        each = iter(edges)
        binned = (replace(c, edges={name: next(each) for name in c.edges}) for c in self.components)
        return replace(self, components=tuple(binned))

    def bins_of(self, marks: Ints) -> Ints:
        """Groups × dimensions, from groups × positions."""
        pairs = zip(self.positions, marks.T, strict=True)
        return np.hstack([self.components[own.component].bins[column] for own, column in pairs])

    def machined_span(self, marks: Ints) -> tuple[Floats, Floats]:
        """The limits of groups before any graded part: both fits × groups."""
        low, high = np.empty((2, len(self.fits), len(marks)))
        low[:] = high[:] = [[fit.offset] for fit in self.fits]
        for (least, most), column in zip(self.spans, marks.T, strict=True):
            low += least[:, column]
            high += most[:, column]
        return low, high

    def limits_of(self, marks: Ints) -> tuple[Floats, Floats]:
        """The lowest and the highest stack-up that groups allow: both fits × groups."""
        low, high = self.machined_span(marks)
        for f, fit in enumerate(self.fits):
            low[f], high[f] = fit.whole_span(low[f], high[f])
        return snap(low), snap(high)

    def within_limits(self, stackups: Floats) -> Bools:
        """Which assemblies have every fit within its limits. `stackups` is fits × assemblies."""
        pairs = zip(self.fits, stackups, strict=True)
        return np.logical_and.reduce([fit.within_limits(own) for fit, own in pairs])

    def grades_for(self, marks: Ints, readings: Floats) -> list[Ints | None]:
        """For each fit that has a graded part, each assembly's grade: by chart or by reading."""
        low, high = self.machined_span(marks)
        return [
            fit.select(fit.machined(readings) if fit.grades.by_reading else middle)
            if fit.grades
            else None
            for fit, middle in zip(self.fits, (low + high) / 2, strict=True)
        ]

    @property
    def _places(self) -> list[tuple[int, int | None]]:
        """For each position, its component, and its number if that has several."""
        return [
            (c, number if component.per_assembly > 1 else None)
            for c, component in enumerate(self.components)
            for number in range(1, component.per_assembly + 1)
        ]
