"""The stack-ups' histograms as they stood at the moments that the replay shows.

The ledger works stack-ups out a chunk at a time, long after the moment. So a frame is given an
empty `Standing`, which is filled in once the ledger has caught up with it.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.outcomes.records import BarAxis
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import MICROMETRES, SAME

_ENOUGH = 1_000  # assemblies, to tell where the bars should lie
_FAR = 3  # a limit further from the stack-ups than so many times their range is not shown


@dataclass(frozen=True)
class Standing:
    assemblies: int
    bars: Ints  # fits × bars
    good: Ints  # within the limits of each fit, and then of all


class Growth:
    def __init__(self, product: Product):
        self._product, fits = product, len(product.fits)
        self._bars = np.zeros((fits, 40 if fits <= 2 else 24), np.int64)
        self._good = np.zeros(fits + 1, np.int64)
        self._axes: list[tuple[float, float]] = []  # each fit's start, and its bars' width
        self._waiting: list[Floats] = []
        self._entered = 0
        self._promised: deque[Standing] = deque()

    def after(self, assemblies: int) -> Standing:
        """How the first so many assemblies will stand. No call asks for fewer than the last."""
        if not self._promised or self._promised[-1].assemblies != assemblies:
            blank = np.zeros_like(self._bars), np.zeros_like(self._good)
            self._promised.append(Standing(assemblies, *blank))
        return self._promised[-1]

    def add(self, stackups: Floats) -> None:
        """`stackups` is fits × assemblies."""
        self._waiting.append(stackups)
        if sum(own.shape[1] for own in self._waiting) >= _ENOUGH:
            self._catch_up()

    def close(self) -> list[BarAxis]:
        """Fill in all that is still promised."""
        self._catch_up()
        scale = MICROMETRES[self._product.unit]
        return [BarAxis(start=start / scale, width=width / scale) for start, width in self._axes]

    def _catch_up(self) -> None:
        fits = self._product.fits
        stackups = np.hstack([np.empty((len(fits), 0)), *self._waiting])
        self._waiting = []
        self._axes = self._axes or [*map(self._axis, fits, stackups)]
        end = self._entered + stackups.shape[1]
        while self._promised and self._promised[0].assemblies <= end:
            standing = self._promised.popleft()
            before, stackups = np.hsplit(stackups, [standing.assemblies - self._entered])
            self._enter(before)
            standing.bars[:], standing.good[:] = self._bars, self._good
        self._enter(stackups)

    def _enter(self, stackups: Floats) -> None:
        fits, bars = self._bars.shape
        start, width = np.array(self._axes).T[..., None]
        limits = [fit.limits or (-math.inf, math.inf) for fit in self._product.fits]
        lower, upper = np.array(limits).T[..., None]
        within = (stackups >= lower - SAME) & (stackups <= upper + SAME)
        # A stack-up that lies on a limit is good, so it goes in the bar on the inner side.
        drawn = np.where(within, np.clip(stackups, lower + SAME, upper - SAME), stackups)
        places = np.clip((drawn - start) // width, 0, bars - 1).astype(np.int64)
        np.add.at(self._bars, (np.arange(fits)[:, None], places), 1)
        self._good += [*within.sum(axis=1), within.all(axis=0).sum()]
        self._entered += stackups.shape[1]

    def _axis(self, fit: Fit, stackups: Floats) -> tuple[float, float]:
        """Bars that cover these stack-ups with room to spare, and that end on the limits."""
        bars = self._bars.shape[1]
        limits = [limit for limit in fit.limits or () if math.isfinite(limit)]
        seen = stackups.tolist() or limits or [0.0]
        low, high = min(seen), max(seen)
        reach = _FAR * (high - low) if high - low > SAME else math.inf
        limits = [limit for limit in limits if low - reach <= limit <= high + reach]
        low, high = min([low, *limits]), max([high, *limits])
        width = max(high - low, 1e-3) / (0.8 * bars)
        if len(limits) == 2 and (between := (limits[1] - limits[0]) // width):
            width = (limits[1] - limits[0]) / between
        start = (low + high - bars * width) / 2
        if limits:
            start = limits[0] - round((limits[0] - start) / width) * width
        return start, width
