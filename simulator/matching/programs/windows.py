"""The search for the narrowest window [L, H] in which a full plan exists.

For each L, the search keeps the least H that is not yet ruled out. Together these form a
staircase, and its narrowest step is a lower bound. Each window that is tried either holds a plan,
which lowers the upper bound, or yields a proof that it does not, which lifts many steps at once.
"""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.programs import rounding
from simulator.matching.programs.groups import Groups
from simulator.matching.programs.program import Choice, Program
from simulator.units import SAME

MAX_TRIALS = 400  # windows tried, in all
MAX_FAILURES = 60  # windows that hold a fractional plan, but where no whole one is found
MAX_UNDECIDED = 3  # of those, windows where the integer program ran out of nodes
MAX_TIES = 24  # equally narrow windows that are kept for the tie-break

Window = tuple[int, int]  # an index into the lower levels, and one into the upper levels


@dataclass(frozen=True, eq=False)
class Narrowest:
    """Each of the narrowest windows found, as its allowed groups and one plan within it."""

    windows: list[tuple[Bools, Choice]]
    lower_bound: float


class Staircase:
    """The windows not yet ruled out. Limits are handled as ranks, so that ties stay ties."""

    def __init__(self, groups: Groups):
        self.lowers, self._lower = _levels(groups.lower)
        uppers, self._upper = _levels(groups.upper)
        self.uppers = np.append(uppers, np.inf)
        self._least = np.zeros(len(self.lowers), np.int64)
        self.require(np.ones(len(self._lower), bool))

    @property
    def widths(self) -> Floats:
        return self.uppers[self._least] - self.lowers

    def step(self, level: int) -> Window:
        return level, int(self._least[level])

    def allowed(self, window: Window) -> Bools:
        return (self._lower >= window[0]) & (self._upper <= window[1])

    def around(self, groups: Ints) -> Window:
        return int(self._lower[groups].min()), int(self._upper[groups].max())

    def width(self, window: Window) -> float:
        return float(self.uppers[window[1]] - self.lowers[window[0]])

    def widened(self, window: Window, margin: float) -> Window:
        return (
            int(np.searchsorted(self.lowers, self.lowers[window[0]] - margin)),
            int(np.searchsorted(self.uppers, self.uppers[window[1]] + margin, side="right")) - 1,
        )

    def require(self, needed: Bools) -> None:
        """Rule out every window that holds none of these groups."""
        least = np.full(len(self.lowers), len(self.uppers) - 1)
        np.minimum.at(least, self._lower[needed], self._upper[needed])
        self._least = np.maximum(self._least, np.minimum.accumulate(least[::-1])[::-1])

    def reject(self, window: Window) -> None:
        """Rule out this window, and so every window inside it."""
        self._least[window[0] :] = np.maximum(self._least[window[0] :], window[1] + 1)


class Search:
    def __init__(self, program: Program, start: Choice, needs: list[Bools]):
        """`start` is any full plan; every plan uses a group from each of `needs`."""
        self._program = program
        self._stairs = Staircase(program.groups)
        for needed in needs:
            self._stairs.require(needed)
        self._plans = {self._stairs.around(start.groups): start}
        self._trials = self._failures = self._undecided = 0
        self._proven = np.inf  # the lower bound when a window was first rejected without proof

    def narrowest(self) -> Narrowest:
        stairs = self._stairs
        # Fractional plans are quick to find, and nearly always lead to the right window.
        self._bisect(whole=False)
        self._try_steps(float(stairs.widths.min()))
        self._bisect(whole=True)
        width = self._best_width
        self._try_steps(width)
        best = [w for w in sorted(self._plans) if stairs.width(w) <= width + SAME]
        bound = min(width, self._proven, float(stairs.widths.min()))
        return Narrowest([(stairs.allowed(w), self._plans[w]) for w in best], bound)

    @property
    def _best_width(self) -> float:
        return min(map(self._stairs.width, self._plans))

    @property
    def _in_budget(self) -> bool:
        return (
            self._trials < MAX_TRIALS
            and self._failures < MAX_FAILURES
            and self._undecided < MAX_UNDECIDED
        )

    def _bisect(self, whole: bool) -> None:
        """Try windows halfway between the two bounds, until those meet."""
        stairs, best = self._stairs, self._best_width
        while self._in_budget:
            narrowest = stairs.step(int(stairs.widths.round(6).argmin()))
            gap = best - stairs.width(narrowest)
            if gap <= SAME:
                return
            if found := self._try(stairs.widened(narrowest, gap / 4), whole):
                best = stairs.width(found)

    def _try_steps(self, width: float) -> None:
        """Look for a whole plan in each step of the staircase that is this narrow."""
        stairs = self._stairs
        for level in np.flatnonzero(stairs.widths <= width + SAME).tolist():
            ties = sum(stairs.width(window) <= width + SAME for window in self._plans)
            if ties >= MAX_TIES or not self._in_budget:
                return
            window = stairs.step(level)
            if window not in self._plans and stairs.width(window) <= width + SAME:
                self._try(window, whole=True)

    def _try(self, window: Window, whole: bool) -> Window | None:
        """The window of a plan inside this one, if there is such a plan."""
        stairs = self._stairs
        self._trials += 1
        allowed = stairs.allowed(window)
        relaxed = self._program.relax(allowed)
        certain = False
        if relaxed is not None:
            if relaxed.needed is not None:
                stairs.require(relaxed.needed)
                return None
            if not whole:
                return stairs.around(relaxed.groups)
            choice, certain = rounding.complete(self._program, allowed, relaxed)
            if choice is not None:
                found = stairs.around(choice.groups)
                self._plans[found] = choice
                return found
        self._failures += 1
        if not certain:
            self._undecided += 1
            self._proven = min(self._proven, float(stairs.widths.min()))
        stairs.reject(window)
        return None


def _levels(values: Floats) -> tuple[Floats, Ints]:
    """The distinct values, rounding noise aside, and the rank of each value among them."""
    distinct, rank = np.unique(values, return_inverse=True)
    is_new = np.diff(distinct, prepend=-np.inf) > SAME
    return distinct[is_new], (np.cumsum(is_new) - 1)[rank]
