"""From groups to single parts: which part goes into which assembly, and what that gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan


@dataclass(frozen=True, eq=False)
class Picked:
    batch: Batch
    marks: Ints  # assemblies × positions
    places: list[Ints | None]  # for each position, its parts' places in their stock, if measured

    @cached_property
    def readings(self) -> Floats:
        """Assemblies × dimensions. A part that was only counted is taken at mid-bin."""
        product, found = self.batch.product, []
        for position, marks, places in zip(
            product.positions, self.marks.T, self.places, strict=True
        ):
            parts = self.batch.stocks[position.component].parts
            middles = product.components[position.component].middles
            found.append(middles[marks] if parts is None else parts.readings[places])
        return np.hstack(found)

    @cached_property
    def grades(self) -> list[Ints | None]:
        """For each fit that has a graded part, each assembly's grade."""
        return self.batch.product.grades_for(self.marks, self.readings)

    @cached_property
    def stackups(self) -> Floats:
        """Fits × assemblies, with any graded part at its mean size."""
        found = []
        for fit, chosen in zip(self.batch.product.fits, self.grades, strict=True):
            own = fit.machined(self.readings)
            found.append(fit.with_grade(own, fit.grades.middles[chosen]) if fit.grades else own)
        return np.array(found)


def pick(plan: Plan, batch: Batch) -> Picked:
    marks = np.repeat(plan.marks, plan.counts, axis=0)
    if plan.picks is not None:
        return Picked(batch, marks, list(plan.picks.T))
    places: list[Ints | None] = []
    for stock, columns in zip(batch.stocks, batch.product.columns, strict=True):
        wanted = marks[:, columns]
        if stock.parts is None:
            places += [None] * wanted.shape[1]
        else:
            own = _oldest_first(wanted.ravel(), stock.parts.marks, stock.counts)
            places += list(own.reshape(wanted.shape).T)
    return Picked(batch, marks, places)


def _oldest_first(wanted: Ints, marks: Ints, counts: Ints) -> Ints:
    """The n-th seat that wants a mark gets the n-th oldest part that has it."""
    takers, parts = (np.argsort(own.astype(np.uint16), kind="stable") for own in (wanted, marks))
    spare = counts - np.bincount(wanted, minlength=len(counts))
    passed_over = (np.cumsum(spare) - spare)[wanted[takers]]
    places = np.empty(len(wanted), np.int64)
    places[takers] = parts[np.arange(len(wanted)) + passed_over]
    return places
