"""The lists for the shop floor: what to pick, what is scrap, and what is left."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Ints
from simulator.matching.picking import Picked
from simulator.planning.lots import Lot
from simulator.planning.stock_files import Columns
from simulator.product.component import Component
from simulator.units import from_um

# The columns of text, beside those that end in "_id". Those of bins end in "bin".
TEXT_COLUMNS = ("component", "id", "feature", "reason", "also", "outside_limits")


@dataclass(frozen=True)
class PartLists:
    """Every measured part is in exactly one of these. Sizes are in the scenario's unit."""

    picklist: Columns
    scrap: Columns
    leftovers: Columns


def part_lists(picked: Picked, lots: dict[str, Lot], order: list[str]) -> PartLists:
    """`order` names every component, the graded ones included, as the scenario lists them."""
    components = {own.name: own for own in picked.batch.product.components if own.name in lots}
    left = left_over(picked, lots)
    by_feature = any(any(own.edges) for own in components.values())
    return PartLists(
        _picklist(picked, lots, order),
        _joined([_scrap(own, lots[name], by_feature) for name, own in components.items()]),
        _joined([_leftovers(own, lots[name], left[name]) for name, own in components.items()]),
    )


def left_over(picked: Picked, lots: dict[str, Lot]) -> dict[str, Ints]:
    """For each measured component, the places in its lot of the good parts that are not used."""
    product, found = picked.batch.product, {}
    for component, columns in zip(product.components, product.columns, strict=True):
        if lot := lots.get(component.name):
            found[component.name] = np.delete(lot.good, np.ravel(np.array(picked.places[columns])))
    return found


def _picklist(picked: Picked, lots: dict[str, Lot], order: list[str]) -> Columns:
    product, size = picked.batch.product, len(picked.marks)
    blocks: dict[str, Columns] = {name: {} for name in order}
    for (name, c, own), marks, places in zip(
        product.positions, picked.marks.T, picked.places, strict=True
    ):
        component = product.components[c]
        ids, sizes = np.full(size, "", object), np.full((size, len(component.edges)), np.nan)
        if lot := lots.get(component.name):
            ids, sizes = lot.ids[lot.good[places]], lot.sizes[lot.good[places]]
        block = blocks[component.name]
        block[f"{name}_id"] = ids
        for f, dimension in enumerate(product.dimensions[own]):
            block[f"{dimension.name}_size"] = sizes[:, f]
            block[f"{dimension.name}_bin"] = component.bins[marks, f] + 1
    for component_name, _, name, grades in sorted(_grades(picked, order), key=lambda own: own[1]):
        blocks[component_name][f"{name}_grade"] = grades
    parts = {header: cells for block in blocks.values() for header, cells in block.items()}
    return {"assembly": np.arange(1, size + 1)} | parts | _stackups(picked)


def _grades(picked: Picked, order: list[str]) -> Iterator[tuple[str, int, str, np.ndarray]]:
    """For each graded part: its component, its position or 0, its full name, and its grades."""
    product = picked.batch.product
    for fit, chosen in zip(product.fits, picked.grades, strict=True):
        if fit.grades is not None:
            name, sizes = fit.grades.name, from_um(fit.grades.sizes, product.unit)
            component, _, position = (name, "", "0") if name in order else name.rpartition(".")
            yield component, int(position), name, sizes[chosen]


def _stackups(picked: Picked) -> Columns:
    """A fit has stack-ups only if all of its parts were measured."""
    product, size = picked.batch.product, len(picked.marks)
    found, outside = {}, np.full(size, "", object)
    for fit, stackups in zip(product.fits, picked.stackups, strict=True):
        known = all(picked.places[product.dimensions[d].position] is not None for d, _ in fit.terms)
        header = "stackup" if len(product.fits) == 1 else f"{fit.name}_stackup"
        found[header] = from_um(stackups, product.unit) if known else np.full(size, np.nan)
        if known:
            failing = ~fit.within_limits(stackups)
            outside[failing] = [
                f"{own}, {fit.name}" if own else fit.name for own in outside[failing]
            ]
    if len(product.fits) > 1 and product.has_limits:
        found["outside_limits"] = outside
    return found


def _scrap(component: Component, lot: Lot, by_feature: bool) -> Columns:
    """A row for each part, with the first feature that failed, and any others under `also`."""
    bad = np.flatnonzero(~lot.within.all(axis=1))
    features, failed = np.array(list(component.edges), object), ~lot.within[bad]
    small = lot.readings[bad] < [edges.mean() for edges in component.edges.values()]
    reasons, first = np.where(small, "undersize", "oversize").astype(object), failed.argmax(axis=1)
    rows = _named(component, lot, bad)
    found = {"size": lot.sizes[bad, first], "reason": reasons[np.arange(len(bad)), first]}
    if not by_feature:
        return rows | found
    faults = features + " " + reasons
    also = [", ".join(own[which][1:]) for own, which in zip(faults, failed, strict=True)]
    return rows | {"feature": features[first]} | found | {"also": np.array(also, object)}


def _leftovers(component: Component, lot: Lot, left: Ints) -> Columns:
    rows, bins = (
        _named(component, lot, left),
        component.bins[component.marks_of(lot.readings[left])],
    )
    for f, feature in enumerate(component.edges):
        prefix = f"{feature}_" * bool(feature)
        rows |= {f"{prefix}size": lot.sizes[left, f], f"{prefix}bin": bins[:, f] + 1}
    return rows


def _named(component: Component, lot: Lot, places: Ints) -> Columns:
    return {"component": np.full(len(places), component.name, object), "id": lot.ids[places]}


def _joined(tables: list[Columns]) -> Columns:
    """One table under another. Where a component lacks a feature, its cells are empty."""

    def cells(table: Columns, header: str) -> np.ndarray:
        empty = None if header.endswith("bin") else np.nan
        return np.asarray(table[header] if header in table else np.full(len(table["id"]), empty))

    headers = dict.fromkeys(header for table in tables for header in table)
    return {header: np.concatenate([cells(own, header) for own in tables]) for header in headers}
