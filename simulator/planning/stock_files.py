"""One file of stock: finding each feature in it, and laying leftovers out in the same way.

A *wide* file has a row per part and a column per feature. A *long* one has a row per part and
feature, which a feature's `where` picks out.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.ceilings import MAX_BATCH
from simulator.errors import InputError
from simulator.measurements import Measurements, describe_together
from simulator.scenario.components import Component, Stock
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import data_path
from simulator.units import from_um, to_um

Columns = dict[str, Any]  # a table, by header

# The last header of leftovers that the stock's `rows`, or its list of columns, would misread.
_PLAIN = "binmate_leftover"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Layout:
    """How a file must be laid out, and in what unit, for the scenario to read it as stock."""

    id_column: str
    columns: list[str]  # for each feature
    wheres: list[dict[str, str]]
    unit: str
    says_plain: bool

    def table(self, ids: np.ndarray, sizes: Floats, unit: str) -> Columns:
        """These parts as such a file. `sizes` is parts × features, in `unit`."""
        if unit != self.unit:
            sizes = from_um(to_um(sizes, unit), self.unit)
        kinds = [own for f, own in enumerate(self.wheres) if own not in self.wheres[:f]]  # of row
        table = {self.id_column: ids.repeat(len(kinds))}
        for key in dict.fromkeys(key for kind in kinds for key in kind if key != self.id_column):
            table[key] = np.tile(np.array([kind.get(key, "") for kind in kinds], object), len(ids))
        for column, where, own in zip(self.columns, self.wheres, sizes.T, strict=True):
            blank = np.full(len(ids) * len(kinds), np.nan)
            cells = table.setdefault(f"{column} [{self.unit}]", blank)
            cells[kinds.index(where) :: len(kinds)] = own
        if self.says_plain:
            table[_PLAIN] = np.full(len(ids) * len(kinds), "yes", object)
        return table


@dataclass(frozen=True, eq=False)
class StockFile:
    name: str
    ids: list[str]  # a file without ids names its parts by their row
    rows: Ints
    sizes: Floats  # parts × features, in the scenario's unit
    layout: Layout
    notes: list[str]


def read_stock_file(scenario: Scenario, name: str, file: str, among_others: bool) -> StockFile:
    component, path = scenario.machined[name], data_path(scenario, file)
    stock = component.stock
    assert stock is not None
    sources = dict(_sources(component, stock))
    found = {}
    for feature, source in sources.items():
        with explained(f'feature "{feature}"') if feature else nullcontext():
            found[feature] = _read(source, path, scenario.unit)
    first = next(iter(found.values()))
    layout = Layout(
        stock.id or first.id_column or "id",
        [_first(own.column) or found[feature].column for feature, own in sources.items()],
        [own.where or {} for own in sources.values()],
        stock.unit or scenario.unit,
        stock.rows is not None or isinstance(stock.column, tuple),
    )
    prefix = f"{path.name}:" * among_others
    ids = [own.ids or [f"{prefix}{row}" for row in own.rows.tolist()] for own in found.values()]
    notes = describe_together(found.values())
    if first.ids is None and not all(_share_rows(first, own) for own in found.values()):
        notes.append(_pair_by_order(found))
        ids = [ids[0]] * len(ids)
    if all(own == ids[0] for own in ids):
        sizes = np.column_stack([own.values for own in found.values()])
        return StockFile(path.name, ids[0], first.rows, sizes, layout, notes)
    places, note = _join(dict(zip(found, ids, strict=True)), path.name)
    sizes = np.column_stack(
        [own.values[at] for own, at in zip(found.values(), places, strict=True)]
    )
    kept = [ids[0][place] for place in places[0]]
    return StockFile(path.name, kept, first.rows[places[0]], sizes, layout, notes + note)


def _sources(component: Component, stock: Stock) -> Iterator[tuple[str, Stock]]:
    """For each feature, the stock's keys with its own laid over them."""
    if component.features is None:
        yield next(iter(component.sizes)), stock
        return
    if stock.column and not any(own.where for own in component.features.values()):
        raise InputError(
            '"column" would give every feature the same readings. Give each feature its own '
            '"column", or a "where" that picks its rows.'
        )
    for name, own in component.features.items():
        column = own.column or (stock.column if own.where else name)
        where = (stock.where or {}) | (own.where or {})
        yield name, stock.model_copy(update={"column": column, "where": where or None})


def _read(source: Stock, path: Path, unit: str) -> Measurements:
    # One stock can mix a workbook with yesterday's leftovers, which have no sheets.
    changes: dict[str, Any] = {"sheet": None} if path.suffix.lower() == ".csv" else {}
    if changes and _says_plain(path):
        changes |= {"rows": None, "column": _first(source.column)}
    asked = {"with_ids": True, "id_column": source.id, "most": MAX_BATCH} | changes
    return replace(source.read(path, to_unit=unit, asker="stock", **asked), source=path.name)


def _says_plain(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return _PLAIN.encode() in file.readline(100_000)
    except OSError:  # which the reader will explain
        return False


def _first(column: str | tuple[str, ...] | None) -> str | None:
    return column[0] if isinstance(column, tuple) else column


def _share_rows(one: Measurements, other: Measurements) -> bool:
    return np.array_equal(one.rows, other.rows) or bool(np.isin(one.rows, other.rows).any())


def _pair_by_order(found: dict[str, Measurements]) -> str:
    """The note for a file without ids that has a row for each reading."""
    source = next(iter(found.values())).source
    if len({len(own.values) for own in found.values()}) > 1:
        counts = " and ".join(f'{len(own.values):,} of "{name}"' for name, own in found.items())
        raise InputError(
            f"{source} has no ids, and its readings ({counts}) cannot be paired in order. "
            'Name the column that tells its parts apart, as in id = "serial".'
        )
    return f"{source} has no ids, so the n-th reading of each feature is taken as the n-th part's."


def _join(ids: dict[str, list[str]], source: str) -> tuple[list[list[int]], list[str]]:
    """For each feature, the places of the parts that have them all; and a note on the others."""
    places = {name: {part: at for at, part in enumerate(own)} for name, own in ids.items()}
    every = dict.fromkeys(part for own in ids.values() for part in own)
    lacks = {part: [name for name, own in places.items() if part not in own] for part in every}
    whole = [part for part in every if not lacks[part]]
    if not whole:
        raise InputError(
            f"no part in {source} has a reading of every feature ({', '.join(ids)}). If the file "
            'has a row per part and feature, name the column of its parts, as in id = "serial".'
        )
    faults = [f'"{part}" has no {" or ".join(own)}' for part, own in lacks.items() if own]
    more = f"; and {len(faults) - _MOST_NAMED:,} more" * (len(faults) > _MOST_NAMED)
    note = (
        f"{source}: {len(faults):,} part(s) lack a reading, and are on none of the lists: "
        f"{'; '.join(faults[:_MOST_NAMED])}{more}."
    )
    return [[own[part] for part in whole] for own in places.values()], [note] * bool(faults)
