"""What `run` and `plan` both take from a scenario: the product and the method, in µm."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from simulator.arrays import Floats
from simulator.ceilings import MAX_MARKS
from simulator.errors import InputError
from simulator.matching.batch import GaSettings, Settings
from simulator.matching.method import Method
from simulator.matching.registry import find_method
from simulator.product.binning import Population, make_edges
from simulator.product.component import ONLY_FEATURE, Component, full_name
from simulator.product.fit import Fit
from simulator.product.grades import Grades
from simulator.product.product import Product
from simulator.scenario import fits
from simulator.scenario.features import Sized
from simulator.scenario.graded import GradedComponent
from simulator.scenario.keys import quote
from simulator.scenario.schema import Scenario
from simulator.units import SAME, SYMBOLS, from_um, snap, to_um

# Gives the in-tolerance readings of a component's feature, should the binning rule ask for them.
Populations = Callable[[str, str], Population]
_Feature = tuple[str, str]  # a component's name, and the feature's own


@dataclass(frozen=True, eq=False)
class Setup:
    """A product, and how its parts are to be matched."""

    product: Product
    method: Method
    settings: Settings
    notes: tuple[str, ...]


def key_of(name: str, key: str, feature: str = ONLY_FEATURE) -> str:
    """The dotted key of a component, or of one of its features."""
    return f"components.{quote(name)}.{f'features.{quote(feature)}.' * bool(feature)}{key}"


def fit_key_of(scenario: Scenario, fit: str, key: str) -> str:
    return f"fits.{quote(fit)}.{key}" if scenario.fits else f"assembly.{key}"


def tolerance_of(feature: Sized, unit: str) -> tuple[float, float]:
    lower, upper = snap(to_um(feature.nominal, unit) + to_um(feature.tolerance, unit)).tolist()
    return lower, upper


def data_path(scenario: Scenario, file: str) -> Path:
    """Where a file named in a scenario is. Either kind of slash is understood everywhere."""
    folder = Path() if scenario.path is None else scenario.path.parent
    typed = folder / file
    return typed if typed.exists() else folder / file.replace("\\", "/")


def make_setup(scenario: Scenario, populations: Populations, method: Method | None = None) -> Setup:
    """`method` takes the place of the scenario's own."""
    settings = _settings(scenario)
    method = (method or find_method(scenario.matching.method)).under(settings)
    wanted = {
        (name, feature): len(own.edges) - 1 if own.edges else own.bins or scenario.binning.bins
        for name, component in scenario.machined.items()
        for feature, own in component.sizes.items()
    }
    _check_marks(scenario, wanted)
    edges = _all_edges(scenario, wanted, populations, method.pairs_bins)
    notes = [
        f'Tied readings have merged bins: "{full_name(name, None, feature)}" has {got}, not {bins}.'
        for (name, feature), bins in wanted.items()
        if (got := len(edges[name, feature]) - 1) < bins
    ]
    components = tuple(
        Component(name, {feature: edges[name, feature] for feature in own.sizes}, own.per_assembly)
        for name, own in scenario.machined.items()
    )
    all_fits = tuple(_fit(scenario, name, table) for name, table in scenario.all_fits.items())
    product = Product(components, all_fits, scenario.unit)
    method.ensure_serves(product, settings)
    cautions = list(_limits_out_of_reach(scenario, product))
    if not cautions and method.caution and (caution := method.caution(product, settings)):
        cautions.append(caution)
    return Setup(product, method, settings, (*scenario.notes, *notes, *cautions))


def _settings(scenario: Scenario) -> Settings:
    matching = scenario.matching
    return Settings(
        GaSettings(**matching.ga.model_dump()),
        by_reading=matching.select_by == "reading",
        allow_surplus=matching.allow_surplus,
        lead=list(scenario.machined).index(matching.lead) if matching.lead else 0,
        pool=matching.pool,
        on_miss=matching.on_miss,
    )


def _check_marks(scenario: Scenario, wanted: dict[_Feature, int]) -> None:
    for name, component in scenario.machined.items():
        bins = [wanted[name, feature] for feature in component.sizes]
        if (marks := math.prod(bins)) > MAX_MARKS:
            raise InputError(
                f"{key_of(name, 'features')}: {' × '.join(map(str, bins))} bins make {marks:,} "
                f"marks; the limit is {MAX_MARKS:,}. Use fewer bins."
            )


def _all_edges(
    scenario: Scenario, wanted: dict[_Feature, int], populations: Populations, paired: bool
) -> dict[_Feature, Floats]:
    most = max(wanted.values())
    while True:
        edges = {
            own: _edges(scenario, *own, min(bins, most), partial(populations, *own))
            for own, bins in wanted.items()
        }
        # Where ties merge one side's bins, a method that pairs bins needs as few on the other side.
        fewest = min(map(len, edges.values())) - 1
        if not paired or len(set(wanted.values())) > 1 or fewest == most:
            return edges
        most = fewest


def _edges(
    scenario: Scenario, name: str, feature: str, bins: int, population: Callable[[], Population]
) -> Floats:
    table, unit = scenario.machined[name].sizes[feature], scenario.unit
    tolerance = tolerance_of(table, unit)
    if tolerance[1] - tolerance[0] < 1000 * SAME:
        key = key_of(name, "tolerance", feature)
        raise InputError(f"{key}: is narrower than 0.001 µm. Check the unit.")
    if table.edges is None:
        return make_edges(scenario.binning.rule, bins, tolerance, population)
    edges = to_um(table.edges, unit)
    if not np.allclose(edges[[0, -1]], tolerance, rtol=0, atol=SAME):
        lower, upper = from_um(tolerance, unit)
        raise InputError(
            f"{key_of(name, 'edges', feature)}: must run from one tolerance limit to the other, "
            f"{lower} to {upper}, not from {table.edges[0]} to {table.edges[-1]}. "
            "Edges are sizes, with the nominal included."
        )
    edges[[0, -1]] = tolerance
    return np.asarray(edges)


def _fit(scenario: Scenario, name: str, table: fits.Fit) -> Fit:
    unit, terms = scenario.unit, fits.coefficients(table, scenario.components)
    coefficients = tuple(
        terms.get((component, position, feature), 0.0)
        for component, own in scenario.machined.items()
        for position in range(1, own.per_assembly + 1)
        for feature in own.sizes
    )
    return Fit(
        coefficients,
        float(to_um(table.offset, unit)),
        None if table.limits is None else tuple(to_um(table.limits, unit).tolist()),
        None if table.aim is None else float(to_um(table.aim, unit)),
        _grades(scenario, {p: c for p, c in terms.items() if p[0] not in scenario.machined}),
        name,
    )


def _grades(scenario: Scenario, terms: dict[fits.Place, float]) -> Grades | None:
    if not terms:
        return None
    name, position, _ = next(iter(terms))
    table = scenario.components[name]
    assert isinstance(table, GradedComponent)
    return Grades(
        full_name(name, position if len(terms) < table.per_assembly else None),
        to_um(table.sizes(), scenario.unit),
        tuple(to_um(table.tolerance, scenario.unit).tolist()),
        sum(terms.values()),
        by_reading=table.select_by == "reading",
        tie_up=table.tie == "up",
        parts=len(terms),
        service_level=table.service_level,
    )


def _limits_out_of_reach(scenario: Scenario, product: Product) -> Iterator[str]:
    for f, fit in enumerate(product.fits):
        if fit.limits is None:
            continue
        ends = fit.offset + np.sum([(a[f].min(), b[f].max()) for a, b in product.spans], axis=0)
        if (grades := fit.grades) is not None:
            ends += np.sort(grades.coefficient * (grades.sizes[[0, -1]] + grades.tolerance))
        if ends[0] > fit.limits[1] + SAME or ends[1] < fit.limits[0] - SAME:
            lowest, highest = from_um(ends, product.unit)
            yield (
                f"No assembly can be within {fit_key_of(scenario, fit.name, 'limits')}: parts "
                f"within tolerance stack up to between {lowest:.8g} and {highest:.8g} "
                f"{SYMBOLS[product.unit]}. Check the limits' unit, and the coefficients' signs."
            )
