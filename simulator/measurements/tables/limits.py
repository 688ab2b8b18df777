"""The tolerance that a table states, in rows above its readings or in columns beside them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from simulator.arrays import Floats
from simulator.measurements.cells import words
from simulator.measurements.tables.columns import Column, Figure

Limits = tuple[float, float]

_CONTROL_LIMIT = re.compile(r".*(?:\b[lu]cl\b|control|\b[uo]eg\b|eingriff|warn).*", re.IGNORECASE)


def stated_limits(
    measured: Sequence[Column], every: Sequence[Column], readings: Floats
) -> tuple[Limits | None, list[str]]:
    """The limits as sizes, and a note on any that were not simply there to be read."""
    if not len(readings):
        return None, []
    above = next((column.figures for column in measured if column.figures), ())
    beside = [
        (own.name, own.numbers[0]) for own in every if own.states_a_setting and own not in measured
    ]
    limits, notes = _among(above, readings)
    if limits is None and beside:
        found, own_notes = _among(beside, readings)
        if found and _share_within(found, readings) >= 0.5:  # else they are another column's
            return found, own_notes
    return limits, notes


def _among(figures: Sequence[Figure], readings: Floats) -> tuple[Limits | None, list[str]]:
    figures = [figure for figure in figures if not _CONTROL_LIMIT.fullmatch(figure[0])]
    values = [value for _, value in figures]
    lower = next((x for label, x in figures if words.LOWER_LIMIT.fullmatch(label)), -math.inf)
    upper = next((x for label, x in figures if words.UPPER_LIMIT.fullmatch(label)), math.inf)
    finite = [limit for limit in (lower, upper) if math.isfinite(limit)]
    if len(finite) < 2:
        found = possible_limits(values, readings) - {(readings.min(), readings.max())}
        if len(found) == 1 and (not finite or finite[0] in next(iter(found))):
            (limits,) = found
            return limits, [f"Took the limits to be {limits[0]:.10g} to {limits[1]:.10g}."]
    if not finite or lower >= upper:
        return None, []

    # Limits, or readings, may be deviations from a nominal that is stated too.
    typical, middle = float(np.median(readings[:10_000])), sum(finite) / len(finite)
    shifts = [sign * value for value in values if value not in finite for sign in (1, -1)]
    shift = min([0.0, *shifts], key=lambda own: abs(middle + own - typical))
    plain = len(finite) == 2 and lower <= typical <= upper
    if not plain and abs(middle + shift - typical) < abs(middle - typical) / 10:
        limits = round(lower + shift, 10), round(upper + shift, 10)
        what = "limits" if abs(typical) > abs(middle) else "readings"
        return limits, [f"Took the {what} to be deviations from {abs(shift):.10g}."]
    if max(map(abs, finite)) < abs(typical) / 10 and math.isfinite(upper):
        return None, ["The file's limits look like deviations, but it states no nominal."]
    return (lower, upper), []


def possible_limits(values: Sequence[float], readings: Floats) -> set[Limits]:
    """Each way in which these numbers, in this order, make a tolerance that suits the readings."""
    if len(readings) < 2 or not 2 <= len(values) <= 12:
        return set()
    if len(values) == 2:  # two parts can lie on either side of the others by chance
        candidates, share = {(min(values), max(values))}, 0.9
    else:
        triples = zip(values, values[1:], values[2:], strict=False)
        candidates, share = set().union(*map(_about_a_nominal, triples)), 0.6
    spread, size = float(np.ptp(readings)), abs(float(readings[len(readings) // 2]))
    return {
        (lower, upper)
        for lower, upper in candidates
        if 0 < upper - lower <= max(100 * spread, size / 5)
        and _share_within((lower, upper), readings) >= share
    }


def _about_a_nominal(three: tuple[float, float, float]) -> set[Limits]:
    """The limits, if one of the three is a nominal and the others are sizes or deviations."""
    found = set()
    low, middle, high = sorted(three)
    if math.isclose(middle - low, high - middle) or middle in (low, high):
        found.add((low, high))
    decimals = [len(f"{value:.10g}".partition(".")[2]) for value in three]
    roundest = [index for index, own in enumerate(decimals) if own == min(decimals)]
    for index, nominal in enumerate(three):
        first, second = sorted(three[:index] + three[index + 1 :])
        if max(abs(first), abs(second)) < abs(nominal) / 5:
            below = -first if first == second else first  # "+tol" and "-tol" often have no sign
            found |= {(first, second), (round(nominal + below, 10), round(nominal + second, 10))}
        elif index in roundest and (nominal == middle or len(roundest) == 1):
            found.add((first, second))
    return found


def _share_within(limits: Limits, readings: Floats) -> float:
    return np.count_nonzero((readings >= limits[0]) & (readings <= limits[1])) / len(readings)
