"""Lengths. The model works in micrometres, rounded to a fixed grid.

The rounding is what makes a reading typed as 35.003 equal to an edge computed as 35 + 0.003, and a
scenario in mm give the same plan as its twin in µm.
"""

from typing import Any, Literal

import numpy as np

Unit = Literal["mm", "um", "in"]

MICROMETRES: dict[str, float] = {"mm": 1000.0, "um": 1.0, "in": 25400.0}
SYMBOLS: dict[str, str] = {"mm": "mm", "um": "µm", "in": "in"}
UNIT_SPELLINGS = {"µm": "um", "μm": "um"}  # the micro sign, and the Greek letter

# Lengths in µm that differ by less than this are the same length. It is wider than the grid, so
# that sums of rounded lengths still compare equal.
SAME = 1e-6

_DECIMALS = {"um": 7, "mm": 10, "in": 11}
_PER_UM = 10.0 ** _DECIMALS["um"]
GRID = 1 / _PER_UM  # in µm


def snap(micrometres: Any) -> Any:
    """Round a length, or an array of them, to the model's grid."""
    # What np.round does, without its overhead. Adding zero turns -0.0 into 0.0.
    return np.rint(np.multiply(micrometres, _PER_UM)) / _PER_UM + 0.0


def snap_one(micrometres: float) -> float:
    """`snap` for a single length, many times as quick."""
    return round(micrometres * _PER_UM) / _PER_UM


def to_um(length: Any, unit: str) -> Any:
    """A length in `unit`, as the model holds it."""
    return snap(np.multiply(length, MICROMETRES[unit]))


def from_um(micrometres: Any, unit: str) -> Any:
    """A length of the model in `unit`, without the noise of binary floating point."""
    return np.round(np.divide(micrometres, MICROMETRES[unit]), _DECIMALS[unit]) + 0.0
