"""Where a plan may yet be found. A *frame* is a window for each fit.

What is known is a list of *needs*: sets of groups, from each of which every plan takes one. A frame
is open while it holds a group of each need. Each fit's staircase knows what that means for the fit
alone; with several fits, their windows must also hold the *same* group of each need.
"""

from collections.abc import Iterator

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.programs import bounds, risk
from simulator.matching.programs.listed.groups import Groups
from simulator.matching.programs.listed.staircase import Staircase, Window
from simulator.units import SAME

Frame = tuple[Window, ...]
_Bits = int  # a set of groups, one bit each
_Choices = dict[int, list[tuple[Window, _Bits]]]  # by fit

MAX_WORK = 400_000_000  # in groups priced, as `Program.work` counts


class Windows:
    def __init__(self, groups: Groups, usable: Bools):
        self._groups, self._usable = groups, usable
        self._stairs = [Staircase(*levels) for levels in groups.levels]
        self._needs: list[_Bits] = []
        self._held: dict[tuple[int, Window], _Bits] = {}
        self.work = 0
        self.require(usable)

    @property
    def spent(self) -> bool:
        """Whether `open_frames` has given up, so that its silence proves nothing."""
        return self.work > MAX_WORK

    @property
    def least_widths(self) -> Floats:
        return np.array([stairs.widths.min() for stairs in self._stairs])

    def next_widths(self, widths: Floats) -> Floats:
        return np.array(list(map(Staircase.next_width, self._stairs, widths)))

    def require(self, needed: Bools) -> None:
        needed = needed & self._usable
        self._needs.insert(0, _bits(needed))
        for stairs in self._stairs:
            stairs.require(needed)

    def require_bounds(self, batch: Batch, size: int) -> None:
        """Take in what is known without solving anything."""
        for f, fit in enumerate(batch.product.fits):
            if fit.grades is None:
                lower, upper = bounds.machined_window(batch, size, f)
                self.require(self._groups.lower[f] <= lower + 10 * SAME)
                self.require(self._groups.upper[f] >= upper - 10 * SAME)

    def allowed(self, frame: Frame) -> Bools:
        allowed = self._usable
        for stairs, window in zip(self._stairs, frame, strict=True):
            allowed = allowed & stairs.holds(window)
        return allowed

    def around(self, groups: Ints) -> Frame:
        return tuple(stairs.around(groups) for stairs in self._stairs)

    def widths(self, frame: Frame) -> Floats:
        return np.array([high - low for low, high in map(Staircase.ends, self._stairs, frame)])

    def open_frames(self, widths: Floats) -> Iterator[Frame]:
        """Frames no wider than this, of which one holds any plan that is; the likeliest first."""
        likeliest = tuple(filter(None, map(Staircase.likeliest, self._stairs, widths)))
        if len(likeliest) < len(widths):
            return
        if len(likeliest) == 1 or self._meets_needs(_bits(self.allowed(likeliest))):
            yield likeliest
        choices = {
            f: [(window, self._holds(f, window)) for window in self._within(f, width)]
            for f, width in enumerate(widths)
        }
        for placed in self._place(choices, _bits(self._usable)):
            yield tuple(placed[f] for f in range(len(widths)))

    def _within(self, fit: int, width: float) -> list[Window]:
        """Several fits make more frames than can be tried, so the nearest the limits come first."""
        stairs, fits = self._stairs[fit], self._groups.product.fits
        windows = stairs.within(width)
        if len(fits) > 1:
            windows.sort(key=lambda window: risk.overshoot(fits[fit], *stairs.ends(window)))
        return windows

    def _place(self, choices: _Choices, allowed: _Bits) -> Iterator[dict[int, Window]]:
        """Fix the window of the fit that has the fewest left, and go on to the others."""
        if not choices:
            if self._meets_needs(allowed):  # there may be new ones since the last frame
                yield {}
            return
        if self.spent:
            return
        left = {
            f: [(window, held) for window, held in own if self._meets_needs(allowed & held)]
            for f, own in choices.items()
        }
        fit = min(left, key=lambda f: len(left[f]))
        for window, held in left.pop(fit):
            for placed in self._place(left, allowed & held):
                yield placed | {fit: window}

    def _holds(self, fit: int, window: Window) -> _Bits:
        if (fit, window) not in self._held:
            self.work += len(self._groups) // 10
            self._held[fit, window] = _bits(self._stairs[fit].holds(window))
        return self._held[fit, window]

    def _meets_needs(self, allowed: _Bits) -> bool:
        needs, each = self._needs, 8 + len(self._groups) // 2_000
        for checked, need in enumerate(needs):
            if not allowed & need:
                needs.insert(0, needs.pop(checked))  # it is likely to rule the next one out too
                self.work += checked * each + each
                return False
        self.work += len(needs) * each
        return True


def _bits(groups: Bools) -> _Bits:
    return int.from_bytes(np.packbits(groups).tobytes())
