"""From groups to single parts: which part goes into which assembly, and which are left."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.planning.lots import Lot
from simulator.units import from_um

Columns = dict[str, Any]


@dataclass(frozen=True)
class PartLists:
    """Every measured part is in exactly one of these. Sizes are in the scenario's unit."""

    picklist: Columns
    scrap: Columns
    leftovers: Columns


@dataclass(frozen=True, eq=False)
class Picked:
    batch: Batch
    bins: Ints  # assemblies × components
    places: list[Ints | None]  # of each assembly's part in its stock; None for counted stock

    @cached_property
    def machined(self) -> Floats:
        """Each assembly's stack-up before any grade; a part only counted is taken at mid-bin."""
        return self.batch.chain.machined(self._readings)

    @cached_property
    def grades(self) -> Ints:
        return self.batch.chain.select_for(self.batch.edges, self.bins, self._readings)

    @property
    def stackups(self) -> Floats:
        chain = self.batch.chain
        if chain.grades is None:
            return self.machined
        return chain.with_grade(self.machined, chain.grades.middles[self.grades])

    @cached_property
    def _readings(self) -> list[Floats]:
        return [
            (stock.edges[bins] + stock.edges[bins + 1]) / 2
            if stock.readings is None
            else stock.readings[places]
            for stock, bins, places in zip(self.batch.stocks, self.bins.T, self.places, strict=True)
        ]

    def lists(self, order: list[str], lots: dict[str, Lot]) -> PartLists:
        """`order` names every component, the graded one included, as the scenario lists them."""
        batch, size = self.batch, len(self.bins)
        blocks: dict[str, Columns] = {}
        scrap, leftovers = [], []
        for stock, bins, places in zip(batch.stocks, self.bins.T, self.places, strict=True):
            ids, sizes = np.full(size, "", object), np.full(size, np.nan)
            if (lot := lots.get(stock.name)) and stock.bins is not None:
                used = lot.good[places]
                ids, sizes = lot.ids[used], lot.sizes[used]
                left = _others(places, len(lot.good))
                leftovers.append(_rows(stock.name, lot, lot.good[left], bin=stock.bins[left] + 1))
                bad = _others(lot.good, len(lot.ids))
                reasons = np.where(lot.readings[bad] < stock.edges[0], "undersize", "oversize")
                scrap.append(_rows(stock.name, lot, bad, reason=reasons.astype(object)))
            blocks[stock.name] = {"id": ids, "size": sizes, "bin": bins + 1}
        if (grades := batch.chain.grades) is not None:
            blocks[grades.name] = {"grade": from_um(grades.sizes, batch.unit)[self.grades]}
        measured = len(lots) == len(batch.stocks)
        picklist = {
            "assembly": np.arange(1, size + 1),
            **{f"{name}_{key}": column for name in order for key, column in blocks[name].items()},
            "stackup": from_um(self.stackups, batch.unit) if measured else np.full(size, np.nan),
        }
        return PartLists(picklist, _joined(scrap), _joined(leftovers))


def pick(plan: Plan, batch: Batch) -> Picked:
    bins = np.repeat(plan.bins, plan.counts, axis=0)
    if plan.picks is not None:
        return Picked(batch, bins, list(plan.picks.T))
    places = [
        None if stock.bins is None else _oldest_first(wanted, stock.bins, stock.counts)
        for stock, wanted in zip(batch.stocks, bins.T, strict=True)
    ]
    return Picked(batch, bins, places)


def _oldest_first(wanted: Ints, bins: Ints, counts: Ints) -> Ints:
    """The n-th assembly that wants a bin gets the n-th oldest part in it."""
    takers, parts = (np.argsort(own.astype(np.uint8), kind="stable") for own in (wanted, bins))
    spare = counts - np.bincount(wanted, minlength=len(counts))
    passed_over = (np.cumsum(spare) - spare)[wanted[takers]]
    places = np.empty(len(wanted), np.int64)
    places[takers] = parts[np.arange(len(wanted)) + passed_over]
    return places


def _others(places: Any, total: int) -> Ints:
    is_other = np.ones(total, bool)
    is_other[places] = False
    return np.flatnonzero(is_other)


def _rows(component: str, lot: Lot, places: Ints, **more: Any) -> Columns:
    names = np.full(len(places), component, object)
    return {"component": names, "id": lot.ids[places], "size": lot.sizes[places], **more}


def _joined(tables: list[Columns]) -> Columns:
    return {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
