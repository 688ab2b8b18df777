"""The line's time, and how a machine or a station spends it.

Time is counted in whole microseconds, which floats add without error for 285 years. So 2,000 cycles
of 14.4 s end on the stroke of eight hours, as they do on paper.
"""

from collections.abc import Iterator
from itertools import chain, repeat
from typing import Any

import numpy as np
import simpy

from simulator.process.distributions import Constant, Distribution
from simulator.process.streams import block_sizes

SECOND = 1e6
HOUR = 3600 * SECOND
JUST_AFTER = 0.5  # later than all that happens at a tick, and earlier than the next
GLANCE = 0.25  # likewise, but before the books open or the run ends

WORKING, BLOCKED, DOWN, IDLE = range(4)  # as in `records.STATES`


def ticks(seconds: Any) -> Any:
    """Rounded down, so that three times 2/3 s is not later than 2 s."""
    return np.floor(np.multiply(seconds, SECOND * (1 + 1e-15))).tolist()


def durations(distribution: Distribution, rng: np.random.Generator) -> Iterator[float]:
    """Endless times, in ticks. A negative draw is passed over, which is to say redrawn."""
    if isinstance(distribution, Constant):
        return repeat(ticks(distribution.mean))
    blocks = (distribution.draw(rng, size) for size in block_sizes())
    return chain.from_iterable(ticks(block[block >= 0]) for block in blocks)


class Clock:
    """Time in each state after the warm-up. It is touched only when the state changes."""

    def __init__(self, env: simpy.Environment, name: str, warmup: float):
        self.name, self.state = name, WORKING
        self._env, self._since = env, warmup
        self._spent = [0.0] * 4

    def enter(self, state: int) -> None:
        if (now := self._env.now) > self._since:
            self._spent[self.state] += now - self._since
            self._since = now
        self.state = state

    def shares(self, end: float) -> list[float]:
        spent = self._spent.copy()
        spent[self.state] += max(end - self._since, 0)
        return [own / sum(spent) for own in spent]
