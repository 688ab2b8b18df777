"""From a scenario to a line that can be run."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from simulator.arrays import Floats
from simulator.errors import InputError
from simulator.line import checks
from simulator.line.model import LineModel, Supply
from simulator.measurements import Measurements, read_measurements
from simulator.outcomes.outline import outline_of
from simulator.outcomes.records import Outline
from simulator.process.distributions import Constant, Distribution, Resampled
from simulator.process.process import Process
from simulator.product.binning import Population
from simulator.scenario.components import Component, Drift, Gauge
from simulator.scenario.distributions import DistributionTable, Empirical
from simulator.scenario.messages import explained
from simulator.scenario.schema import Run, Scenario
from simulator.scenario.to_product import data_path, key_of, make_product, tolerance_of
from simulator.units import MICROMETRES, to_um

_CHECK_PARTS = 5_000
_BINNING_PARTS = 400_000


@dataclass(frozen=True, eq=False)
class BuiltLine:
    model: LineModel
    outline: Outline
    data: dict[str, str]  # a SHA-256 of the values read from a file, by the key that names it


class LineBuilder:
    """Builds lines, reading each file once however many designs use it."""

    def __init__(self) -> None:
        self._files: dict[tuple[Any, ...], Measurements] = {}

    def build(self, scenario: Scenario) -> BuiltLine:
        """Anything that would make the run fail or hang is refused here."""
        with explained(scenario.label):
            return _Build(scenario, self._read).line()

    def _read(self, path: Path, table: Empirical, unit: str | None) -> Measurements:
        key = path, table.column, table.sheet, table.unit, unit
        if key not in self._files:
            self._files[key] = read_measurements(
                path, column=table.column, sheet=table.sheet, unit=table.unit, to_unit=unit
            )
        return self._files[key]


class _Build:
    def __init__(
        self, scenario: Scenario, read: Callable[[Path, Empirical, str | None], Measurements]
    ):
        self._scenario, self._read = scenario, read
        self._notes: list[str] = []
        self._data: dict[str, str] = {}

    def line(self) -> BuiltLine:
        scenario, run = self._scenario, self._scenario.run
        supplies = [self._supply(name, c) for name, c in scenario.machined.items()]
        means = []
        for supply, component in zip(supplies, scenario.machined.values(), strict=True):
            checks.check_pace(supply, run)
            pilot = supply.process.pilot(_CHECK_PARTS, supply.parts_per_machine(run))
            self._notes += checks.check_sizes(supply, pilot, component.nominal, run)
            means.append(pilot[supply.process.within_tolerance(pilot)].mean(keepdims=True))
        populations = {s.process.name: partial(_population, s, run) for s in supplies}
        product = make_product(scenario, populations)
        model = LineModel(
            product,
            tuple(supplies),
            scenario.assembly.stations,
            self._time(scenario.assembly.cycle_time, "assembly.cycle_time"),
            scenario.matching,
            run,
            scenario.costs,
            float(product.chain.machined(means)[0]),
        )
        checks.check_costs(scenario)
        return BuiltLine(model, outline_of(scenario, product, self._notes), self._data)

    def _supply(self, name: str, component: Component) -> Supply:
        unit, key = self._scenario.unit, partial(key_of, name)
        if component.size is None:
            raise InputError(
                f"{key('size')}: is needed to simulate the line, as in "
                'size = { distribution = "normal", mean = 35.009, sd = 0.003 }. '
                "With only stock, use `binmate plan`."
            )
        drift, gauge = component.drift or Drift(per_part=0), component.gauge or Gauge()
        process = Process(
            name,
            component.size.build(partial(self._values, key("size"), unit)),
            unit,
            tolerance_of(component, unit),
            wear=float(f"{drift.per_part * MICROMETRES[unit]:.12g}"),  # finer than the grid
            tool_life=drift.reset_every,
            bias=float(to_um(gauge.bias, unit)),
            noise=float(to_um(gauge.sd, unit)),
            resolution=float(to_um(gauge.resolution, unit)),
        )
        breakdowns = component.breakdowns
        return Supply(
            process,
            component.machines,
            self._time(component.cycle_time, key("cycle_time")),
            self._time(breakdowns.between, key("breakdowns.between")) if breakdowns else None,
            self._time(breakdowns.repair, key("breakdowns.repair")) if breakdowns else None,
            self._time(drift.reset_time, key("drift.reset_time")),
            component.bin_capacity,
        )

    def _time(self, time: float | DistributionTable, key: str) -> Distribution:
        if not isinstance(time, DistributionTable):
            return Constant(time)
        distribution = time.build(partial(self._values, key, None))
        checks.check_time(distribution, key)
        return distribution

    def _values(self, key: str, unit: str | None, table: Empirical) -> Floats:
        assert table.file is not None
        with explained(key):
            found = self._read(data_path(self._scenario, table.file), table, unit)
        self._notes.append(f"{key}: {replace(found, source=table.file).describe()}")
        # A mixture can name several files under one key.
        earlier = self._data.get(key, "").encode()
        self._data[key] = hashlib.sha256(earlier + found.values.astype("<f8").tobytes()).hexdigest()
        return found.values


def _population(supply: Supply, run: Run) -> Population:
    """The in-tolerance readings: calculated where there is a formula, else a large fixed sample."""
    process = supply.process
    if process.ideal and process.size.continuous:
        scale = MICROMETRES[process.unit]
        return Population.of_distribution(
            lambda x: process.size.below(x / scale), process.tolerance
        )
    if process.ideal and isinstance(process.size, Resampled) and not process.size.noise:
        readings = to_um(process.size.values, process.unit)
    else:
        readings = process.pilot(_BINNING_PARTS, supply.parts_per_machine(run))
    return Population.of_readings(readings[process.within_tolerance(readings)])
