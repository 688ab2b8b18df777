"""The search for the narrowest frame in which a full plan exists.

Each frame that is tried either holds a plan, which lowers the upper bound, or yields a proof that
it does not, which rules out many other frames at once and so lifts the lower bound.
"""

import numpy as np

from simulator.arrays import Bools, Floats
from simulator.matching.programs.listed import rounding
from simulator.matching.programs.listed.groups import Choice
from simulator.matching.programs.listed.program import Program
from simulator.matching.programs.listed.windows import Frame, Windows
from simulator.units import SAME

MAX_TRIALS = 400  # frames tried, for each fit
MAX_FAILURES = 60  # frames that hold a fractional plan, but where no whole one is found
MAX_UNDECIDED = 3  # of those, frames where the integer program ran out of nodes
MAX_TIES = 24  # equally narrow frames that are kept for the tie-break

_HAIR = 2 * SAME  # by so much, a window is narrower than another


class Search:
    """It narrows the *free* fits together, while each of the others keeps within its *cap*."""

    def __init__(self, program: Program, windows: Windows, start: Choice, work: float = np.inf):
        """`start` is any full plan. The search ends early once it has done so much `work`."""
        self._last_work = program.work + windows.work + work
        self._program, self._windows = program, windows
        self._yardsticks = program.groups.product.yardsticks
        self._hair = _HAIR / min(self._yardsticks.tolist())  # as a share
        self._free = list(range(len(self._yardsticks)))
        self._caps = np.full(len(self._free), np.inf)
        self._trials = self._failures = self._undecided = 0
        self._floor = 0.0  # a share that the free fits cannot all get below
        self._proven = np.inf  # the floor when a frame was first ruled out without proof
        self._keep(start)

    def narrow(self) -> float | None:
        """Find the least worst share, then the least for the fits that allow less, and so on.

        Returns a lower bound on the worst share, or None if the one that was found is proven least.
        """
        share = self._narrow_free_fits()
        bound = min(self._floor, self._proven)
        while self._cap_those_that_bind():
            self._floor, self._trials = 0.0, 0
            self._narrow_free_fits()
        return bound if bound < share - self._hair else None

    def ties(self) -> list[tuple[Bools, Choice]]:
        """Each frame that is as narrow as the best: its allowed groups, and one plan within it."""
        windows, plans = self._windows, {self._frame: self._best}
        for frame in windows.open_frames(self._widths):
            if len(plans) >= MAX_TIES or not self._in_budget:
                break
            if frame not in plans and (choice := self._try(frame)):
                plans.setdefault(windows.around(choice.groups), choice)
        return [(windows.allowed(frame), plans[frame]) for frame in sorted(plans)]

    def climb(self, at_most: int) -> Choice:
        """Find the least worst share, and then as many more assemblies as that share allows."""
        program, widths = self._program, self._at(self._narrow_free_fits())
        while True:
            allowed, more = self._windows.allowed(self._frame), program.wanted + 1
            best = rounding.most(program, allowed, more, at_most)[0] or self._best
            program.wanted = int(best.counts.sum()) + 1
            if program.wanted > at_most or not self._find(widths):
                return best

    def _narrow_free_fits(self) -> float:
        """Find their least worst share."""
        # Fractional plans are quick to find, and nearly always lead to the right frame.
        hopeful = self._bisect(whole=False)
        is_open = self._floor < self._share(self._widths) - self._hair
        if is_open and not self._find(self._at(self._floor)):
            if hopeful and not self._in_budget and (choice := self._try(hopeful)):
                self._keep(choice)
            self._bisect(whole=True)
        return self._share(self._widths)

    def _cap_those_that_bind(self) -> bool:
        """Fix the free fits that cannot get below the worst share. Are there any that can?"""
        if len(self._free) == 1:
            return False
        widths = self._at(self._share(self._widths))
        binding = [f for f in self._free if self._widths[f] > widths[f] - _HAIR]
        for fit in self._free:
            self._caps[fit] = widths[fit] - _HAIR * (fit not in binding)
        for fit in binding:
            self._caps[fit] -= _HAIR
            if len(binding) == 1 or not self._find(self._caps):
                self._caps[fit] += _HAIR
                self._free.remove(fit)
        return bool(self._free)

    def _bisect(self, whole: bool) -> Frame | None:
        """Try frames halfway between the two bounds, until those meet; the last with a plan."""
        windows, best, held = self._windows, self._share(self._widths), None
        while True:
            self._floor = max(self._floor, self._share(windows.least_widths))
            if self._floor >= best - self._hair or not self._in_budget:
                return held
            widths = self._at(min((self._floor + best) / 2, best - self._hair))
            if frame := next(windows.open_frames(widths), None):
                if choice := self._try(frame, whole):
                    held, best = frame, self._share(windows.widths(windows.around(choice.groups)))
                    if whole:
                        self._keep(choice)
            elif not windows.spent:
                shares = windows.next_widths(widths) / self._yardsticks
                self._floor = float(shares[self._free].min())

    def _find(self, widths: Floats) -> bool:
        """Look for a whole plan that is no wider than this, and keep it as the best."""
        while self._in_budget and (frame := next(self._windows.open_frames(widths), None)):
            if choice := self._try(frame):
                self._keep(choice)
                return True
        return False

    def _try(self, frame: Frame, whole: bool = True) -> Choice | None:
        """A plan in this frame, or else rule it out. If not `whole`, only its groups are sound."""
        self._trials += 1
        allowed = self._windows.allowed(frame)
        relaxed = self._program.relax(allowed)
        certain = False
        if relaxed is not None:
            if relaxed.needed is not None:
                self._windows.require(relaxed.needed)
                return None
            if not whole:
                return Choice(relaxed.groups, relaxed.whole_counts)
            choice, certain = rounding.complete(self._program, allowed, relaxed)
            if choice is not None:
                return choice
        self._failures += 1
        if not certain:
            self._undecided += 1
            self._proven = min(self._proven, self._floor)
        self._windows.require(~allowed)
        return None

    def _keep(self, best: Choice) -> None:
        self._best, self._frame = best, self._windows.around(best.groups)
        self._widths = self._windows.widths(self._frame)

    @property
    def _in_budget(self) -> bool:
        return (
            self._trials < MAX_TRIALS
            and self._failures < MAX_FAILURES
            and self._undecided < MAX_UNDECIDED
            and not self._windows.spent
            and self._program.work + self._windows.work < self._last_work
        )

    def _share(self, widths: Floats) -> float:
        """The worst of the free fits."""
        return float(max(widths[f] / self._yardsticks[f] for f in self._free))

    def _at(self, share: float) -> Floats:
        """The widths that the fits may have, if the free ones are to have this share."""
        widths = self._caps.copy()
        for fit in self._free:
            widths[fit] = share * self._yardsticks[fit]
        return widths
