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
    def __init__(self, program: Program, windows: Windows, best: Choice):
        """`best` is any full plan, until a better one is found."""
        self._program, self._windows, self.best = program, windows, best
        self._yardsticks = program.groups.product.yardsticks
        self._trials = self._failures = self._undecided = 0
        self._floor = 0.0  # a share that the fits being narrowed cannot get below
        self._proven = np.inf  # the floor when a frame was first ruled out without proof

    def narrow(self) -> float:
        """Find the least worst share, then the least for the fits that allow less, and so on.

        Returns a lower bound on the worst share.
        """
        free = np.ones(len(self._yardsticks), bool)
        caps = np.full(len(free), np.inf)
        share = self._narrow_together(free, caps)
        bound = min(share, self._floor, self._proven)
        while True:
            at_share = share * self._yardsticks
            binding = free & (self._widths > at_share - _HAIR)
            caps[free] = np.where(binding, at_share, at_share - _HAIR)[free]
            for fit in np.flatnonzero(binding):
                narrower = caps - _HAIR * (np.arange(len(caps)) == fit)
                if binding.sum() > 1 and self._find(narrower):
                    caps = narrower
                else:
                    free[fit] = False
            if not free.any():
                return bound
            self._floor, self._trials = 0.0, 0
            share = self._narrow_together(free, caps)

    def ties(self) -> list[tuple[Bools, Choice]]:
        """Each frame that is as narrow as the best: its allowed groups, and one plan within it."""
        windows = self._windows
        plans = {windows.around(self.best.groups): self.best}
        for frame in windows.open_frames(self._widths):
            if len(plans) >= MAX_TIES or not self._in_budget:
                break
            if frame not in plans and (choice := self._try(frame)):
                plans.setdefault(windows.around(choice.groups), choice)
        return [(windows.allowed(frame), plans[frame]) for frame in sorted(plans)]

    def climb(self, at_most: int) -> Choice:
        """Find the least worst share, and then as many more assemblies as that share allows."""
        program, every = self._program, np.ones(len(self._yardsticks), bool)
        widths = self._narrow_together(every, self._yardsticks) * self._yardsticks
        frame: Frame | None = self._windows.around(self.best.groups)
        while frame:
            allowed, more = self._windows.allowed(frame), program.wanted + 1
            self.best = rounding.most(program, allowed, more, at_most)[0] or self.best
            program.wanted = int(self.best.counts.sum()) + 1
            frame = self._find(widths) if program.wanted <= at_most else None
        return self.best

    @property
    def _widths(self) -> Floats:
        return self._windows.widths(self._windows.around(self.best.groups))

    @property
    def _in_budget(self) -> bool:
        return (
            self._trials < MAX_TRIALS
            and self._failures < MAX_FAILURES
            and self._undecided < MAX_UNDECIDED
        )

    def _narrow_together(self, free: Bools, caps: Floats) -> float:
        """The least worst share of the free fits, with no fit wider than its cap."""
        # Fractional plans are quick to find, and nearly always lead to the right frame.
        self._bisect(free, caps, whole=False)
        if self._floor < self._share(self._widths, free) - self._hair(free):
            self._find(np.where(free, self._floor * self._yardsticks, caps))
            self._bisect(free, caps, whole=True)
        return self._share(self._widths, free)

    def _bisect(self, free: Bools, caps: Floats, whole: bool) -> None:
        """Try frames halfway between the two bounds, until those meet."""
        windows, hair = self._windows, self._hair(free)
        best = self._share(self._widths, free)
        while True:
            self._floor = max(self._floor, self._share(windows.least_widths, free))
            if self._floor >= best - hair or not self._in_budget:
                return
            share = min((self._floor + best) / 2, best - hair)
            widths = np.where(free, share * self._yardsticks, caps)
            if (frame := next(windows.open_frames(widths), None)) is None:
                if windows.spent:
                    return
                self._floor = float((windows.next_widths(widths) / self._yardsticks)[free].min())
            elif choice := self._try(frame, whole):
                best = self._share(windows.widths(windows.around(choice.groups)), free)
                self.best = choice if whole else self.best

    def _find(self, widths: Floats) -> Frame | None:
        """A frame no wider than this that holds a whole plan, which is kept as the best."""
        while self._in_budget and (frame := next(self._windows.open_frames(widths), None)):
            if choice := self._try(frame):
                self.best = choice
                return frame
        return None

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

    def _share(self, widths: Floats, free: Bools) -> float:
        return float((widths / self._yardsticks)[free].max())

    def _hair(self, free: Bools) -> float:
        return float(_HAIR / self._yardsticks[free].min())
