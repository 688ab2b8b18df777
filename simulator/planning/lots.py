"""A component's measured parts, from the files that its `stock` names."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.ceilings import MAX_BATCH
from simulator.errors import InputError
from simulator.measurements import miss_hint
from simulator.planning.stock_files import Layout, StockFile, read_stock_file
from simulator.product.component import full_name
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import key_of, tolerance_of
from simulator.units import from_um, to_um


@dataclass(frozen=True, eq=False)
class Lot:
    """Measured parts of one component, oldest first."""

    ids: np.ndarray  # of str
    sizes: Floats  # parts × features, in the scenario's unit, as read
    readings: Floats  # the same in µm
    within: Bools  # which of them are within tolerance
    layout: Layout
    notes: tuple[str, ...]

    @cached_property
    def good(self) -> Ints:
        """The places of the parts that are not scrap."""
        return np.flatnonzero(self.within.all(axis=1))


def read_lot(scenario: Scenario, name: str) -> Lot | None:
    """The component's measured parts, or None if its stock is given as counts."""
    component, unit, key = scenario.machined[name], scenario.unit, key_of(name, "stock")
    stock = component.stock
    if stock is None:
        counts = "stock = { counts = [5, 20, 5] } or " * (component.features is None)
        raise InputError(
            f'{key}: is needed to plan, as in {counts}stock = {{ file = "today.csv" }}. '
            f"Or pass --stock {name}=FILE."
        )
    if stock.file is None:
        return None
    with explained(key):
        files, parts = [], 0
        for file in stock.file:
            files.append(read_stock_file(scenario, name, file, among_others=len(stock.file) > 1))
            if (parts := parts + len(files[-1].ids)) > MAX_BATCH:
                raise InputError(f"holds {parts:,} parts or more; the limit is {MAX_BATCH:,}.")
        if len(files) > 1:
            _refuse_repeats(files)
    for own in files:
        _refuse_miss(scenario, name, own)
    sizes = np.concatenate([own.sizes for own in files])
    return Lot(
        np.array([part for own in files for part in own.ids], object),
        sizes,
        to_um(sizes, unit),
        _within(scenario, name, sizes),
        files[0].layout,
        tuple(f"{key}: {note}" for own in files for note in own.notes),
    )


def _within(scenario: Scenario, name: str, sizes: Floats) -> Bools:
    features, readings = scenario.machined[name].sizes.values(), to_um(sizes, scenario.unit)
    lower, upper = np.array([tolerance_of(own, scenario.unit) for own in features]).T
    return np.asarray((readings >= lower) & (readings <= upper))


def _refuse_repeats(files: list[StockFile]) -> None:
    """The reader has refused repeats within one file; this looks across them."""
    for part, times in Counter(part for own in files for part in own.ids).most_common(1):
        if times > 1:
            places = [
                f"{own.name} row {own.rows[own.ids.index(part)]}"
                for own in files
                if part in own.ids
            ]
            raise InputError(f'the id "{part}" is in both {" and ".join(places)}. Remove one.')


def _refuse_miss(scenario: Scenario, name: str, file: StockFile) -> None:
    """A feature of which every reading is scrap has the wrong unit, nominal or column."""
    unit, within = scenario.unit, _within(scenario, name, file.sizes)
    for f, (feature, table) in enumerate(scenario.machined[name].sizes.items()):
        if file.ids and not within[:, f].any():
            lower, upper = from_um(tolerance_of(table, unit), unit).tolist()
            which = f' of "{full_name(name, None, feature)}"' * bool(feature)
            hint = miss_hint(file.sizes[:, f], table.nominal, lower, upper, unit)
            raise InputError(
                f"{key_of(name, 'stock')}: no reading{which} in {file.name} is within the "
                f"tolerance, {lower} to {upper} {unit}. {hint}"
            )
