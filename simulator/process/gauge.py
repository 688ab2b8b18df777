"""A gauge: what it reads, for a true size. Lengths are in µm."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from simulator.arrays import Floats
from simulator.units import SAME


@dataclass(frozen=True)
class Gauge:
    bias: float = 0.0
    noise: float = 0.0  # its sd
    resolution: float = 0.0

    @property
    def perfect(self) -> bool:
        return not (self.bias or self.noise or self.resolution)

    def errors(self, rng: np.random.Generator, parts: int) -> Floats:
        return (
            self.bias + rng.normal(0, self.noise, parts)
            if self.noise
            else np.full(parts, self.bias)
        )

    def shown(self, length: Any) -> Any:
        """What the display shows for a size with its error, or for an array of them."""
        if not self.resolution:
            return length
        return ((length + SAME) / self.resolution + 0.5) // 1 * self.resolution


PERFECT = Gauge()
