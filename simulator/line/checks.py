"""Settings under which a line would never finish, or would finish with nonsense."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from simulator.arrays import Floats
from simulator.ceilings import MAX_PARTS
from simulator.errors import InputError
from simulator.line.model import Supply
from simulator.matching.registry import find_method
from simulator.measurements import miss_hint
from simulator.process.distributions import Distribution
from simulator.process.feature import Feature
from simulator.process.process import Process
from simulator.process.steering import Centre
from simulator.product.product import Product
from simulator.scenario.schema import Run, Scenario
from simulator.scenario.to_product import fit_key_of, key_of
from simulator.units import from_um

MOST_NEGATIVE = 0.001  # the share of a time distribution that may lie below zero
LEAST_GOOD = 0.01  # the share of a process that must lie within tolerance
_WORRYING_SCRAP = 0.25
_MOST_FAILURES_PER_PART = 1_000
_LEAST_CYCLE = 1e-5  # seconds; ten ticks of the clock


def check_time(distribution: Distribution, key: str) -> None:
    negative = float(distribution.below(np.zeros(1))[0])
    if negative > MOST_NEGATIVE:
        raise InputError(
            f"{key}: this time would be negative {negative:.2%} of the time; the limit is "
            f'{MOST_NEGATIVE:.1%}. Use a smaller sd, or "gamma" or "lognormal".'
        )


def check_pace(supply: Supply, run: Run) -> None:
    name, cycle = supply.process.name, supply.cycle_time.mean
    if run.duration is not None:
        if cycle > 0 and (parts := run.duration / cycle * supply.machines) > MAX_PARTS:
            raise InputError(
                f"run.duration: with {key_of(name, 'cycle_time')} = {cycle:g} s it makes "
                f"{parts:.3g} parts; the limit is {MAX_PARTS:,}."
            )
        if cycle < _LEAST_CYCLE:
            raise InputError(
                f"{key_of(name, 'cycle_time')}: is {cycle:g}, so time would never reach "
                "run.duration. Give a cycle time, or run by quantity."
            )
    elif (supply.quantity or 0) > MAX_PARTS:
        raise InputError(
            f'run.quantity: it takes {supply.quantity:,} parts of "{name}"; the limit is '
            f"{MAX_PARTS:,}."
        )
    between = supply.between_failures
    if between is not None and between.mean * _MOST_FAILURES_PER_PART <= cycle:
        raise InputError(
            f"{key_of(name, 'breakdowns.between')}: at {between.mean:g} s between breakdowns, the "
            "machine would hardly ever finish a part. It is the working time, in seconds."
        )


def check_sizes(supply: Supply, pilot: Floats, nominals: list[float]) -> list[str]:
    """Refuse a process that makes almost nothing within tolerance; return any warnings."""
    process, unit = supply.process, supply.process.unit
    for feature, readings, nominal in zip(process.features, pilot.T, nominals, strict=True):
        if supply.quantity and _wears_out(feature):
            _check_wear(supply, feature, supply.quantity)
        if (good := float(feature.within_tolerance(readings).mean())) < LEAST_GOOD:
            lower, upper = from_um(feature.tolerance, unit).tolist()
            others = "drift, its steering" if feature.steering else "drift"
            raise InputError(
                f"{feature.key}.size: almost no part would be within the tolerance, {lower} to "
                f"{upper} {unit} ({good:.1%} would; at least {LEAST_GOOD:.0%} must). "
                + miss_hint(from_um(readings, unit), nominal, lower, upper, unit)
                + ("" if feature.ideal else f" Check its {others} and its gauge as well.")
            )
    good = float(process.within_tolerance(pilot).mean())
    if good < LEAST_GOOD:
        raise InputError(
            f"{key_of(process.name, 'features')}: almost no part would have them all within "
            f"tolerance ({good:.1%} would; at least {LEAST_GOOD:.0%} must)."
        )
    if 1 - good > _WORRYING_SCRAP:
        return [
            f'About {1 - good:.0%} of "{process.name}" is outside tolerance and will be scrapped.'
        ]
    return []


def out_of_tolerance(process: Process, scrapped: int) -> str:
    """Why a machine has stopped making good parts."""
    if worn := next(filter(_wears_out, process.features), None):
        return _worn_out(worn, "fewer than the")
    return (
        f'A machine of "{process.name}" has scrapped {scrapped:,} parts in a row, so the run would '
        "not end. Check its drift, wander and steering."
    )


def check_suiting(scenario: Scenario, product: Product, processes: list[Process]) -> list[str]:
    """Refuse a line that cannot be made to suit; return what its user should know."""
    find_method(scenario.matching.method)  # unused, but a slip in its name is still one
    suited = [process for process in processes if process.to_suit]
    names = " and ".join(f'"{process.name}"' for process in suited)
    if len(suited) == len(processes):
        raise InputError(
            f'{suited[-1].features[suited[-1].to_suit[0]].key}.steer: "to-suit" is set on every '
            f"component ({names}), so none has a mate to be aimed at. Leave it off the one that "
            "is made first."
        )
    for feature in (process.features[f] for process in suited for f in process.to_suit):
        own = [d for d, size in enumerate(product.dimensions) if size.feature == feature.name]
        fits = [fit for fit in product.fits if any(fit.coefficients[d] for d in own)]
        if all(fit.target is None for fit in fits):
            key = partial(fit_key_of, scenario, fits[0].name)
            raise InputError(
                f'{feature.key}.steer: "to-suit" needs a target to aim at. Set {key("target")}, '
                f"or two finite {key('limits')}."
            )
    return [
        f"Each {names} is made to suit, and its mates are taken as they come, so [matching] and "
        "the bins decide nothing."
    ]


def check_costs(scenario: Scenario) -> None:
    limited = any(fit.limits for fit in scenario.all_fits.values())
    if scenario.costs and scenario.costs.reject and not limited:
        needed = "a fit with limits" if scenario.fits else "assembly.limits"
        raise InputError(f"costs.reject: needs {needed}, to tell which assemblies are rejects.")


def _wears_out(feature: Feature) -> bool:
    corrected = isinstance(feature.steering, Centre) and feature.steering.gain > 0
    return bool(feature.wear.per_part) and feature.wear.life is None and not corrected


def _check_wear(supply: Supply, feature: Feature, quantity: int) -> None:
    """A tool that is never changed makes only so many good parts, however long it runs."""
    unworn = replace(feature, wear=replace(feature.wear, per_part=0.0), follows=None)
    fresh = replace(supply.process, features=(unworn,), correlations=np.eye(1)).pilot(2_000, 0)[
        :, 0
    ]
    ages = (np.array(feature.tolerance)[:, None] - fresh) / feature.wear.per_part
    enters, leaves = np.maximum(np.sort(ages, axis=0), 0)
    good = float((leaves - enters).mean()) * supply.machines
    if good < quantity and feature.within_tolerance(fresh).any():
        raise InputError(_worn_out(feature, f"about {math.ceil(good):,} of the {quantity:,}"))


def _worn_out(feature: Feature, made: str) -> str:
    return (
        f"{feature.key}.drift: the tool wears out of tolerance after {made} good parts "
        "wanted, and is never changed. Set reset_every, or a smaller per_part."
    )
