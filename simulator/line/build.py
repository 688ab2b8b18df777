"""From a scenario to a line that can be run."""

from dataclasses import dataclass
from functools import partial

from simulator.line import checks
from simulator.line.model import LineModel, Supply
from simulator.matching.registry import TO_SUIT
from simulator.outcomes.outline import outline_of
from simulator.outcomes.records import Outline
from simulator.process.distributions import Constant, Distribution, Resampled
from simulator.product.binning import Population
from simulator.scenario.data_files import Cache, DataFiles
from simulator.scenario.distributions import DistributionTable
from simulator.scenario.messages import explained
from simulator.scenario.schema import Run, Scenario
from simulator.scenario.to_process import ProcessBuilder
from simulator.scenario.to_product import key_of, make_setup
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
        self._cache: Cache = {}

    def build(self, scenario: Scenario) -> BuiltLine:
        """Anything that would make the run fail or hang is refused here."""
        with explained(scenario.label):
            return _Build(scenario, DataFiles(scenario, self._cache)).line()


class _Build:
    def __init__(self, scenario: Scenario, files: DataFiles):
        self._scenario, self._files = scenario, files
        self._notes: list[str] = []
        self._cautions: list[str] = []

    def line(self) -> BuiltLine:
        scenario, run = self._scenario, self._scenario.run
        supplies = {name: self._supply(name) for name in scenario.machined}
        typical_sizes = []
        for supply, component in zip(supplies.values(), scenario.machined.values(), strict=True):
            checks.check_pace(supply, run)
            pilot = supply.process.pilot(_CHECK_PARTS, supply.parts_per_machine(run))
            nominals = [own.nominal for own in component.sizes.values()]
            self._notes += checks.check_sizes(supply, pilot, nominals)
            means = pilot[supply.process.within_tolerance(pilot)].mean(axis=0)
            typical_sizes += means.tolist() * component.per_assembly

        def population(name: str, feature: str) -> Population:
            index = list(scenario.machined[name].sizes).index(feature)
            return population_of(supplies[name], index, run)

        processes = [supply.process for supply in supplies.values()]
        suited = any(process.to_suit for process in processes)
        setup = make_setup(scenario, population, TO_SUIT if suited else None)
        if suited:
            self._notes += checks.check_suiting(scenario, setup.product, processes)
        model = LineModel(
            setup.product,
            setup.method,
            setup.settings,
            tuple(supplies.values()),
            scenario.assembly.stations,
            self._time(scenario.assembly.cycle_time, "assembly.cycle_time"),
            scenario.matching,
            run,
            scenario.costs,
            tuple(typical_sizes),
        )
        checks.check_costs(scenario)
        notes = [*self._files.notes, *self._notes, *setup.notes]
        misreads = any(supply.process.misreads for supply in supplies.values())
        outline = outline_of(
            setup.product,
            setup.method,
            notes,
            self._cautions,
            setup.settings.allow_surplus,
            misreads,
        )
        return BuiltLine(model, outline, self._files.checksums)

    def _supply(self, name: str) -> Supply:
        component, key = self._scenario.machined[name], partial(key_of, name)
        builder = ProcessBuilder(self._scenario, name, self._files)
        process = builder.process()
        self._notes += builder.notes
        self._cautions += builder.cautions
        breakdowns, quantity = component.breakdowns, self._scenario.run.quantity
        return Supply(
            process,
            component.machines,
            self._time(component.cycle_time, key("cycle_time")),
            self._time(breakdowns.between, key("breakdowns.between")) if breakdowns else None,
            self._time(breakdowns.repair, key("breakdowns.repair")) if breakdowns else None,
            tuple(
                self._time(
                    own.drift.reset_time if own.drift else 0, key("drift.reset_time", feature)
                )
                for feature, own in component.sizes.items()
            ),
            component.bin_capacity,
            quantity and quantity * component.per_assembly,
        )

    def _time(self, time: float | DistributionTable, key: str) -> Distribution:
        if not isinstance(time, DistributionTable):
            return Constant(time)
        distribution = time.build(partial(self._files.values, key, None))
        checks.check_time(distribution, key)
        return distribution


def population_of(supply: Supply, index: int, run: Run) -> Population:
    """A feature's readings within tolerance: by formula where there is one, else a large sample."""
    process, feature = supply.process, supply.process.features[index]
    if feature.ideal and feature.size.continuous:
        scale = MICROMETRES[process.unit]
        return Population.of_distribution(
            lambda x: feature.size.below(x / scale), feature.tolerance
        )
    if feature.ideal and isinstance(feature.size, Resampled) and not feature.size.noise:
        readings = to_um(feature.size.values, process.unit)
    else:
        readings = process.pilot(_BINNING_PARTS, supply.parts_per_machine(run))[:, index]
    return Population.of_readings(readings[feature.within_tolerance(readings)])
