"""A component's stock as the user gave it: counts per bin, or measured parts."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from simulator.arrays import Floats
from simulator.ceilings import MAX_BATCH
from simulator.errors import InputError
from simulator.measurements import Measurements, miss_hint, read_measurements
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import data_path, key_of, tolerance_of
from simulator.units import from_um, to_um


@dataclass(frozen=True, eq=False)
class Lot:
    """Measured parts of one component, oldest first."""

    ids: np.ndarray  # of str
    sizes: Floats  # in the scenario's unit, as read
    readings: Floats  # the same in µm
    good: np.ndarray  # the places of those within tolerance
    # How a file must be headed, and in what unit, for the scenario to read it as stock.
    id_column: str
    column: str
    unit: str
    notes: tuple[str, ...]


def read_lot(scenario: Scenario, name: str) -> Lot | None:
    """The component's measured parts, or None if its stock is given as counts."""
    component, unit, key = scenario.machined[name], scenario.unit, key_of(name, "stock")
    stock = component.stock
    if stock is None:
        raise InputError(
            f"{key}: is needed to plan, as in stock = {{ counts = [5, 20, 5] }} or "
            f'stock = {{ file = "today.csv" }}. Or pass --stock {name}=FILE.'
        )
    if stock.file is None:
        return None
    lower, upper = tolerance_of(component, unit)
    with explained(key):
        files = [_read(scenario, name, file) for file in stock.file]
        sizes = np.concatenate([file.values for file in files])
        if len(sizes) > MAX_BATCH:
            raise InputError(f"holds {len(sizes):,} parts; the limit is {MAX_BATCH:,}.")
        if len(files) > 1:
            _refuse_repeats(files)
    readings = to_um(sizes, unit)
    within = (readings >= lower) & (readings <= upper)
    for file, own in zip(
        files, np.split(within, np.cumsum([len(f.values) for f in files])), strict=False
    ):
        if len(own) and not own.any():
            _refuse_miss(scenario, name, file.values, file.source)
    return Lot(
        np.array([part for file in files for part in _ids(file, len(files) > 1)], object),
        sizes,
        readings,
        np.flatnonzero(within),
        stock.id or files[0].id_column or "id",
        stock.column or files[0].column,
        stock.unit or unit,
        tuple(f"{key}: {file.describe()}" for file in files),
    )


def _read(scenario: Scenario, name: str, file: str) -> Measurements:
    component = scenario.machined[name]
    stock = component.stock
    assert stock is not None and stock.file is not None
    path = data_path(scenario, file)
    found = read_measurements(
        path,
        column=stock.column,
        # One stock can mix a workbook with yesterday's leftovers, which have no sheets.
        sheet=stock.sheet if path.suffix.lower() != ".csv" else None,
        id_column=stock.id,
        with_ids=True,
        unit=stock.unit,
        to_unit=scenario.unit,
    )
    return replace(found, source=path.name)


def _ids(file: Measurements, among_others: bool) -> list[str]:
    """A file without ids names its parts by their row."""
    if file.ids is not None:
        return file.ids
    prefix = f"{file.source}:" if among_others else ""
    return [f"{prefix}{row}" for row in file.rows.tolist()]


def _refuse_repeats(files: list[Measurements]) -> None:
    """The reader has refused repeats within one file; this looks across them."""
    seen = Counter(part for file in files for part in _ids(file, among_others=True))
    for part, times in seen.most_common(1):
        if times > 1:
            places = [
                f"{file.source} row {file.rows[ids.index(part)]}"
                for file in files
                if part in (ids := _ids(file, among_others=True))
            ]
            raise InputError(f'the id "{part}" is in both {" and ".join(places)}. Remove one.')


def _refuse_miss(scenario: Scenario, name: str, sizes: Floats, source: str) -> None:
    component, unit = scenario.machined[name], scenario.unit
    lower, upper = from_um(tolerance_of(component, unit), unit).tolist()
    raise InputError(
        f"{key_of(name, 'stock')}: no reading in {source} is within the tolerance, {lower} to "
        f"{upper} {unit}. {miss_hint(sizes, component.nominal, lower, upper, unit)}"
    )
