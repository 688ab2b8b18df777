"""How one size of a part comes out."""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.process.distributions import Distribution
from simulator.process.gauge import PERFECT, Gauge
from simulator.process.steering import Steering
from simulator.process.streams import Streams
from simulator.process.wander import Wander


@dataclass(frozen=True)
class Wear:
    per_part: float = 0.0  # µm
    life: int | None = None  # parts between tool changes
    random_start: bool = True  # of a tool that is changed; one that never is starts new

    def growth(self, ages: Ints) -> Floats:
        """`ages` counts parts since a tool was new, through any later changes."""
        return self.per_part * (ages % self.life if self.life else ages).astype(float)


@dataclass(frozen=True, eq=False)
class Feature:
    name: str  # in full: "shaft", "piston.skirt"
    key: str  # of its table in the scenario, for messages
    size: Distribution  # in the scenario's unit
    tolerance: tuple[float, float]  # the limits themselves, in µm
    wear: Wear = Wear()
    gauge: Gauge = PERFECT
    wander: Wander | None = None
    steering: Steering | None = None
    replayed: bool = False  # its measured values come in their own order
    # The feature whose row of measured values this one takes: the same real part, measured again.
    follows: int | None = None

    @property
    def ideal(self) -> bool:
        """Whether readings follow `size` itself."""
        return self.gauge.perfect and not self.wear.per_part and self.steering is None

    def within_tolerance(self, lengths: Floats) -> Bools:
        return np.logical_and(lengths >= self.tolerance[0], lengths <= self.tolerance[1])

    def first_age(self, streams: Streams, machine: int) -> int:
        """The parts that a machine's tool has made before the run begins."""
        if not (self.wear.life and self.wear.random_start):
            return 0
        return int(streams.get(self.name, f"tool age {machine}").integers(self.wear.life))
