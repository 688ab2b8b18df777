"""The windows [L, H] of one fit that are not yet ruled out.

For each L there is a least H. Together these form a staircase, whose narrowest step is a lower
bound on the fit's range. Limits are handled as ranks, so that ties stay ties.
"""

import numpy as np

from simulator.arrays import Bools, Ints
from simulator.matching.programs.listed.groups import Levels
from simulator.units import SAME

Window = tuple[int, int]  # an index into the lower levels, and one into the upper levels

_ROUNDING = 1e-11  # µm; what a width loses on its way through a share


class Staircase:
    def __init__(self, lower: Levels, upper: Levels):
        self._lowers, self._lower = lower
        self._uppers, self._upper = np.concatenate([upper.values, [np.inf]]), upper.ranks
        self._least = np.zeros(len(self._lowers), np.int64)
        self.widths = self._uppers[0] - self._lowers  # of the steps

    def require(self, needed: Bools) -> None:
        """Rule out every window that holds none of these groups."""
        least = np.full(len(self._lowers), len(self._uppers) - 1)
        np.minimum.at(least, self._lower[needed], self._upper[needed])
        self._least = np.maximum(self._least, np.minimum.accumulate(least[::-1])[::-1])
        self.widths = self._uppers[self._least] - self._lowers

    def holds(self, window: Window) -> Bools:
        return (self._lower >= window[0]) & (self._upper <= window[1])

    def around(self, groups: Ints) -> Window:
        return int(self._lower[groups].min()), int(self._upper[groups].max())

    def ends(self, window: Window) -> tuple[float, float]:
        return float(self._lowers[window[0]]), float(self._uppers[window[1]])

    def likeliest(self, width: float) -> Window | None:
        """The narrowest step, widened to this width at both ends alike."""
        level = int(self.widths.round(6).argmin())
        lower, upper = self.ends((level, self._least[level]))
        if upper - lower > width + SAME:
            return None
        margin = max(width - (upper - lower), 0) / 2 + _ROUNDING
        top = self._uppers.searchsorted(upper + margin, "right") - 1
        return int(self._lowers.searchsorted(lower - margin)), int(top)

    def within(self, width: float) -> list[Window]:
        """Windows of at most this width, of which one holds any plan that is so narrow."""
        tops = self._tops(width)
        is_widest = tops >= self._least
        is_widest[1:] &= tops[1:] > tops[:-1]
        levels = is_widest.nonzero()[0]
        return list(zip(levels.tolist(), tops[levels].tolist(), strict=True))

    def next_width(self, width: float) -> float:
        """That of the narrowest window that is wider than this."""
        tops = np.maximum(self._tops(width) + 1, self._least)
        return float((self._uppers[tops] - self._lowers).min())

    def _tops(self, width: float) -> Ints:
        return self._uppers.searchsorted(self._lowers + width + SAME, "right") - 1
