"""Process capability by the overall standard deviation."""

import math


def pp(sd: float, lower: float, upper: float) -> float | None:
    """The tolerance over six sds; None without spread or without two finite limits."""
    if not sd > 0 or math.isinf(upper - lower):
        return None
    return (upper - lower) / (6 * sd)


def ppk(mean: float, sd: float, lower: float, upper: float) -> float | None:
    """The distance to the nearer limit over three sds. One limit may be infinite."""
    margin = min(mean - lower, upper - mean)
    if not sd > 0 or math.isinf(margin):
        return None
    return margin / (3 * sd)
