"""Steering: moving a machine's aim from part to part. It sees readings, and never true sizes.

An *offset* is how far the aim is from where the machine would be without steering, in µm.
"""

import math
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass
from itertools import cycle

# One machine's steering of one feature: it yields each part's offset, and is sent its reading.
Offsets = Generator[float, float, None]


@dataclass(frozen=True)
class Centre:
    """Feedback from the gauge: aim −= gain × (reading − target), `delay` parts late."""

    gain: float
    delay: int
    target: float

    @property
    def greatest_gain(self) -> float:
        """From this gain on, corrections that come so late swing ever wider."""
        return 2 * math.sin(math.pi / (4 * self.delay + 2))

    def offsets(self) -> Offsets:
        offset, on_their_way = 0.0, deque[float]()
        while True:
            on_their_way.append((yield offset))
            if len(on_their_way) > self.delay:
                offset -= self.gain * (on_their_way.popleft() - self.target)


@dataclass(frozen=True)
class Alternate:
    """Several means in turn (Matsuura and Shinozaki), to widen a process that is too narrow."""

    steps: tuple[float, ...]
    every: int  # parts

    def offsets(self) -> Offsets:
        for offset in cycle(self.steps):
            for _ in range(self.every):
                yield offset


@dataclass(frozen=True)
class ToSuit:
    """The line says where to aim each part, from the readings of its mates."""

    def offsets(self) -> Offsets:
        while True:
            yield 0.0


Steering = Centre | Alternate | ToSuit
