"""Settings under which a line would never finish, or would finish with nonsense."""

import math

import numpy as np

from simulator.arrays import Floats
from simulator.ceilings import MAX_PARTS
from simulator.errors import InputError
from simulator.line.model import Supply
from simulator.measurements import miss_hint
from simulator.process.distributions import Distribution
from simulator.scenario.schema import Run, Scenario
from simulator.scenario.to_product import key_of
from simulator.units import from_um

MOST_NEGATIVE = 0.001  # the share of a time distribution that may lie below zero
LEAST_GOOD = 0.01  # the share of a process that must lie within tolerance
_WORRYING_SCRAP = 0.25
_MOST_FAILURES_PER_PART = 1_000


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
        if cycle <= 0:
            raise InputError(
                f"{key_of(name, 'cycle_time')}: is 0, so time would never reach run.duration. "
                "Give a cycle time, or run by quantity."
            )
        if (parts := run.duration / cycle * supply.machines) > MAX_PARTS:
            raise InputError(
                f"run.duration: with {key_of(name, 'cycle_time')} = {cycle:g} s it makes "
                f"{parts:.3g} parts; the limit is {MAX_PARTS:,}."
            )
    between = supply.between_failures
    if between is not None and between.mean * _MOST_FAILURES_PER_PART <= cycle:
        raise InputError(
            f"{key_of(name, 'breakdowns.between')}: at {between.mean:g} s between breakdowns, the "
            "machine would hardly ever finish a part. It is the working time, in seconds."
        )


def check_sizes(supply: Supply, pilot: Floats, nominal: float, run: Run) -> list[str]:
    """Refuse a process that makes almost nothing within tolerance; return any warnings."""
    process = supply.process
    name, unit = process.name, process.unit
    if process.wear and process.tool_life is None and run.quantity is not None:
        _check_wear(supply, run.quantity)
    good = float(process.within_tolerance(pilot).mean())
    if good < LEAST_GOOD:
        lower, upper = from_um(process.tolerance, unit).tolist()
        suspects = "" if process.ideal else " Check its drift and its gauge as well."
        raise InputError(
            f"{key_of(name, 'size')}: almost no part would be within the tolerance, {lower} to "
            f"{upper} {unit} ({good:.1%} would; at least {LEAST_GOOD:.0%} must). "
            + miss_hint(from_um(pilot, unit), nominal, lower, upper, unit)
            + suspects
        )
    if 1 - good > _WORRYING_SCRAP:
        return [f'About {1 - good:.0%} of "{name}" is outside tolerance and will be scrapped.']
    return []


def _check_wear(supply: Supply, quantity: int) -> None:
    """A tool that is never changed makes only so many good parts, however long it runs."""
    process = supply.process
    fresh = process.pilot(2_000, per_machine=0)
    enters, leaves = np.sort((np.array(process.tolerance)[:, None] - fresh) / process.wear, axis=0)
    good_per_tool = float((np.maximum(leaves, 0) - np.maximum(enters, 0)).mean())
    if (good := good_per_tool * supply.machines) < quantity and process.within_tolerance(
        fresh
    ).any():
        raise InputError(worn_out(process.name, f"about {math.ceil(good):,} of the {quantity:,}"))


def worn_out(name: str, made: str) -> str:
    return (
        f"{key_of(name, 'drift')}: the tool wears out of tolerance after {made} good parts "
        "wanted, and is never changed. Set reset_every, or a smaller per_part."
    )


def check_costs(scenario: Scenario) -> None:
    if scenario.costs and scenario.costs.reject and scenario.assembly.limits is None:
        raise InputError(
            "costs.reject: needs assembly.limits, to tell which assemblies are rejects."
        )
