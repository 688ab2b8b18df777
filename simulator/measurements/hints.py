"""Why sizes may miss their tolerance altogether."""

import math

import numpy as np

from simulator.arrays import Floats
from simulator.measurements.cells.lengths import MICROMETRES
from simulator.units import SYMBOLS


def miss_hint(values: Floats, nominal: float, lower: float, upper: float, unit: str) -> str:
    """The sentence for sizes that miss [lower, upper], which are absolute limits in `unit`."""
    if not len(values):
        return "There are no sizes."
    symbol = f" {SYMBOLS.get(unit, unit)}".rstrip()
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    span = f"at {low:.8g}" if low == high else f"from {low:.8g} to {high:.8g}"
    where = f"The sizes lie {span}, but the tolerance is {lower:.8g} to {upper:.8g}{symbol}"
    width = upper - lower
    if not math.isfinite(width):
        return f"{where}."
    others = [other for other in SYMBOLS if other != unit and unit in MICROMETRES]
    scales = {other: MICROMETRES[other] / MICROMETRES[unit] for other in others}

    def lands(scale: float, shift: float) -> bool:
        inside = (lower <= values * scale + shift) & (values * scale + shift <= upper)
        return bool(inside.mean() >= 0.5)

    def spread_fits(scale: float) -> bool:
        """Shrunk far enough, any sizes would pass for deviations; their spread gives that away."""
        return high == low or width / 20 <= (high - low) * scale <= 20 * width

    around_zero = lower - width <= 0 <= upper + width
    for other, scale in scales.items():
        if lands(scale, 0) and (not around_zero or spread_fits(scale)):
            return f"{where}: they look like {SYMBOLS[other]}, not{symbol}. Check the unit."

    if nominal and lands(1, nominal) and abs(lower - nominal) > abs(nominal) / 2:
        return (
            f"{where}: it looks as if the tolerance was typed as sizes. It takes deviations from "
            f"nominal, such as [{lower - 2 * nominal:.8g}, {upper - 2 * nominal:.8g}]."
        )
    if not around_zero:
        mend = f"Add the nominal to them, or give a nominal of 0 in place of {nominal:.8g}."
        if lands(1, nominal):
            return f"{where}: they look like deviations from nominal, not absolute sizes. {mend}"
        for other, scale in scales.items():
            if lands(scale, nominal) and spread_fits(scale):
                return (
                    f"{where}: they look like deviations from nominal in {SYMBOLS[other]}, not "
                    f"absolute sizes in{symbol}. Check the unit. {mend}"
                )
    else:
        for other, scale in {unit: 1.0, **scales}.items():
            if middle * scale > 20 * width and spread_fits(scale):
                wrong_unit = f" in {SYMBOLS[other]}" if other != unit else ""
                return (
                    f"{where}: they look like absolute sizes{wrong_unit}, while the tolerance is "
                    "in deviations. Give the nominal from the drawing"
                    f"{', and check the unit' if wrong_unit else ''}."
                )
    return f"{where}."
