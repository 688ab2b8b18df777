"""What `run` and `plan` both take from a scenario: the chain, the bins and the method, in µm."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from simulator.arrays import Floats
from simulator.errors import InputError
from simulator.matching.batch import Batch, GaSettings, Stock
from simulator.matching.registry import Method, find_method
from simulator.product.binning import Population, make_edges
from simulator.product.fit import Chain, Grades
from simulator.scenario.components import Component
from simulator.scenario.keys import quote
from simulator.scenario.schema import Scenario
from simulator.units import SAME, SYMBOLS, from_um, snap, to_um


@dataclass(frozen=True, eq=False)
class Product:
    empty: Batch  # the bins, with no parts in them
    method: Method
    notes: tuple[str, ...]

    @property
    def chain(self) -> Chain:
        return self.empty.chain

    def fixed_grade(self, machined_mean: float) -> float:
        """The one grade that interchangeable assembly would use: the best for the mean part."""
        assert self.chain.grades is not None
        return float(self.chain.grades.sizes[self.chain.select(np.array([machined_mean]))[0]])

    @property
    def worst_case_range(self) -> float:
        """The range that interchangeable assembly guarantees: the sum of the tolerances."""
        grades = self.chain.grades
        machined = sum(high.max() - low.min() for low, high in self.empty.spans)
        return float(machined + (grades.spread if grades else 0))


def key_of(name: str, key: str) -> str:
    return f"components.{quote(name)}.{key}"


def tolerance_of(component: Component, unit: str) -> tuple[float, float]:
    lower, upper = snap(to_um(component.nominal, unit) + to_um(component.tolerance, unit)).tolist()
    return lower, upper


def data_path(scenario: Scenario, file: str) -> Path:
    """Where a file named in a scenario is. Either kind of slash is understood everywhere."""
    folder = Path() if scenario.path is None else scenario.path.parent
    typed = folder / file
    return typed if typed.exists() else folder / file.replace("\\", "/")


def make_product(
    scenario: Scenario, populations: Mapping[str, Callable[[], Population]]
) -> Product:
    """`populations` gives each component's in-tolerance parts, should the binning rule ask."""
    method = find_method(scenario.matching.method)
    machined = scenario.machined
    wanted = {
        name: len(c.edges) - 1 if c.edges else c.bins or scenario.binning.bins
        for name, c in machined.items()
    }

    def edges_with(most: int) -> dict[str, Floats]:
        return {
            name: _edges(scenario, name, min(bins, most), populations[name])
            for name, bins in wanted.items()
        }

    most = max(wanted.values())
    edges = edges_with(most)
    # Where ties merge one side's bins, a method that pairs bins needs as few on the other side.
    while method.pairs_bins and len(set(wanted.values())) == 1:
        fewest = min(map(len, edges.values())) - 1
        if fewest == most:
            break
        most = fewest
        edges = edges_with(most)
    notes = tuple(
        f'Tied readings have merged bins: "{name}" has {len(edges[name]) - 1}, not {bins}.'
        for name, bins in wanted.items()
        if len(edges[name]) - 1 < bins
    )
    stocks = tuple(Stock(name, e, np.zeros(len(e) - 1, np.int64)) for name, e in edges.items())
    ga = GaSettings(**scenario.matching.ga.model_dump())
    empty = Batch(stocks, _chain(scenario), ga, scenario.unit)
    method.ensure_serves(empty)
    caution = _limits_out_of_reach(empty) or (method.caution and method.caution(empty))
    return Product(empty, method, (*notes, caution) if caution else notes)


def _limits_out_of_reach(empty: Batch) -> str | None:
    chain = empty.chain
    if chain.limits is None:
        return None
    ends = chain.offset + np.sum([(low.min(), high.max()) for low, high in empty.spans], axis=0)
    if (grades := chain.grades) is not None:
        ends += np.sort(grades.coefficient * (grades.sizes[[0, -1]] + grades.tolerance))
    if ends[0] <= chain.limits[1] + SAME and ends[1] >= chain.limits[0] - SAME:
        return None
    lowest, highest = from_um(ends, empty.unit)
    return (
        f"No assembly can be within assembly.limits: parts within tolerance stack up to between "
        f"{lowest:.8g} and {highest:.8g} {SYMBOLS[empty.unit]}. Check the limits' unit, and the "
        "coefficients' signs."
    )


def _edges(
    scenario: Scenario, name: str, bins: int, population: Callable[[], Population]
) -> Floats:
    component, unit = scenario.machined[name], scenario.unit
    tolerance = tolerance_of(component, unit)
    if tolerance[1] - tolerance[0] < 1000 * SAME:
        raise InputError(f"{key_of(name, 'tolerance')}: is narrower than 0.001 µm. Check the unit.")
    if component.edges is None:
        return make_edges(scenario.binning.rule, bins, tolerance, population)
    edges = to_um(component.edges, unit)
    if not np.allclose(edges[[0, -1]], tolerance, rtol=0, atol=SAME):
        lower, upper = from_um(tolerance, unit)
        raise InputError(
            f"{key_of(name, 'edges')}: must run from one tolerance limit to the other, {lower} to "
            f"{upper}, not from {component.edges[0]} to {component.edges[-1]}. "
            "Edges are sizes, with the nominal included."
        )
    edges[[0, -1]] = tolerance
    return np.asarray(edges)


def _chain(scenario: Scenario) -> Chain:
    assembly, unit = scenario.assembly, scenario.unit

    def length(value: Any) -> Any:
        return None if value is None else to_um(value, unit).tolist()

    grades = None
    if scenario.graded is not None:
        name, graded = scenario.graded
        grades = Grades(
            name,
            to_um(graded.sizes(), unit),
            tuple(length(graded.tolerance)),
            graded.coefficient,
            by_reading=graded.select_by == "reading",
            tie_up=graded.tie == "up",
        )
    return Chain(
        tuple(component.coefficient for component in scenario.machined.values()),
        length(assembly.offset),
        None if assembly.limits is None else tuple(length(assembly.limits)),
        length(assembly.aim),
        grades,
    )
