"""Single parts in their seats. A *seat* is one position of one assembly.

`picks` is always assemblies × positions: the place in its stock of the part in each seat.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.product.frame import Frame
from simulator.product.product import Product


class Seats(NamedTuple):
    """Seats of one component, no two of which bear on the same fit of the same assembly."""

    component: int
    assemblies: Ints  # of each seat
    positions: Ints
    rest: Floats  # seats × sums: without the part in that seat
    on_offer: Bools  # the parts that are in these seats, or in none


@dataclass(frozen=True, eq=False)
class Seating:
    """The stack-ups that any picks from a batch give, by the readings.

    A part is a point, and a position a matrix that turns it into what it adds to the *sums*. There
    is a sum for each fit's machined stack-up; and, if there are graded parts, then one for each fit
    by which its grade is chosen.
    """

    batch: Batch

    @property
    def product(self) -> Product:
        return self.batch.product

    @cached_property
    def graded(self) -> bool:
        return any(fit.grades for fit in self.product.fits)

    @cached_property
    def points(self) -> list[Floats]:
        """For each component, parts × readings; then, for a chart, the middles of their bins."""
        found = []
        for component, stock in zip(self.product.components, self.batch.stocks, strict=True):
            assert stock.parts is not None
            marks, readings = stock.parts
            found.append(
                np.hstack([readings, component.middles[marks]]) if self.graded else readings
            )
        return found

    @property
    def matrices(self) -> list[Floats]:
        """For each component, its positions × sums × the columns of its points."""
        return _matrices(self.product)

    @cached_property
    def touched(self) -> Bools:
        """Positions × fits: which fits a position is in."""
        return np.vstack([own[:, : len(self.product.fits)].any(axis=2) for own in self.matrices])

    def has_spare(self, size: int) -> bool:
        return sum(self.batch.totals) > size * len(self.product.positions)

    def in_order(self, size: int) -> Ints:
        """The picks that take parts as they came."""
        each = [component.per_assembly for component in self.product.components]
        return np.hstack([np.arange(size * parts).reshape(size, parts) for parts in each])

    def stackups(self, picks: Ints) -> Floats:
        """Assemblies × fits, with any graded part at its mean size."""
        sums = self._sums(picks)
        return np.column_stack([self.whole(f, sums.T) for f in range(len(self.product.fits))])

    def whole(self, f: int, sums: Floats | dict[int, Floats]) -> Floats:
        """Fit f's stack-ups, from the sums by number."""
        fit = self.product.fits[f]
        if fit.grades is None:
            return np.asarray(sums[f])
        chosen = fit.select(sums[len(self.product.fits) + f])
        return fit.with_grade(sums[f], fit.grades.middles[chosen])

    def shares(self, picks: Ints) -> Floats:
        return np.asarray(np.ptp(self.stackups(picks), axis=0) / self.product.yardsticks)

    def good(self, picks: Ints, windows: Frame) -> Bools:
        return np.asarray(windows.holds(self.stackups(picks)).all(axis=1))

    def seats(self, picks: Ints, component: int, chosen: Bools | None = None) -> Seats:
        """`chosen` is assemblies × the component's positions; by default, all of them."""
        columns, points = self.product.columns[component], self.points[component]
        own = picks[:, columns]
        assemblies, turns = (np.ones(own.shape, bool) if chosen is None else chosen).nonzero()
        seated = own[assemblies, turns]
        adds = np.einsum("asc,ac->as", self.matrices[component][turns], points[seated])
        on_offer = np.ones(len(points), bool)
        on_offer[own] = False
        on_offer[seated] = True
        rest = self._sums(picks)[assemblies] - adds
        return Seats(component, assemblies, columns.start + turns, rest, on_offer)

    def sharing_no_fit(self, component: int) -> bool:
        """Whether all of a component's seats can be filled at once, as an engine's pistons can."""
        return bool(self.touched[self.product.columns[component]].sum(axis=0).max() <= 1)

    def _sums(self, picks: Ints) -> Floats:
        sums = np.array([[fit.offset for fit in self.product.fits] * (1 + self.graded)], float)
        for points, matrices, own in zip(
            self.points, self.matrices, self.product.columns, strict=True
        ):
            for matrix, column in zip(matrices, picks[:, own].T, strict=True):
                sums = sums + points[column] @ matrix.T
        return sums


@lru_cache(maxsize=16)
def _matrices(product: Product) -> list[Floats]:
    coefficients = np.array([fit.coefficients for fit in product.fits], float)
    by_chart = np.array([[bool(f.grades and not f.grades.by_reading)] for f in product.fits])
    found = [coefficients[:, position.dimensions] for position in product.positions]
    if any(fit.grades for fit in product.fits):
        found = [np.block([[c, 0 * c], [c * ~by_chart, c * by_chart]]) for c in found]
    return [np.array(found[columns]) for columns in product.columns]


def neighbourly(points: Floats, smallest: int = 1) -> Ints:
    """An order in which near points stay together: halved along each axis in turn, as a k-d tree.

    Every run whose length is a power of two from `smallest` up, and that starts at a multiple of
    its length, is one cell of that tree.
    """
    order = places = np.arange(len(points))
    for axis, bits in enumerate(range((len(points) - 1).bit_length(), 0, -1)):
        is_sorted = axis > 0 and points.shape[1] == 1
        if 1 << bits <= smallest or is_sorted:
            break
        order = order[np.lexsort((points[order, axis % points.shape[1]], places >> bits))]
    return order
