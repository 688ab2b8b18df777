"""How parts come out: the process's sizes, tool wear, and what the gauge reads. Lengths in µm."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.process.distributions import Distribution
from simulator.process.streams import Streams, block_sizes
from simulator.units import SAME, snap, to_um


@dataclass(frozen=True)
class Process:
    name: str
    size: Distribution  # in `unit`
    unit: str
    tolerance: tuple[float, float]  # the limits themselves, not deviations
    wear: float = 0.0  # per part
    tool_life: int | None = None  # parts between tool changes
    bias: float = 0.0
    noise: float = 0.0
    resolution: float = 0.0

    @property
    def ideal(self) -> bool:
        """Whether readings follow `size` itself: no wear, and a perfect gauge."""
        return not (self.wear or self.bias or self.noise or self.resolution)

    def within_tolerance(self, lengths: Floats) -> Bools:
        return (lengths >= self.tolerance[0]) & (lengths <= self.tolerance[1])

    def draw(
        self, size_rng: np.random.Generator, gauge_rng: np.random.Generator, made: Ints
    ) -> tuple[Floats, Floats]:
        """True sizes and readings of parts whose machine had made `made` parts before them."""
        sizes = to_um(self.size.draw(size_rng, len(made)), self.unit)
        if self.wear:
            sizes = snap(sizes + self.wear * (made % self.tool_life if self.tool_life else made))
        if not (self.bias or self.noise or self.resolution):
            return sizes, sizes
        readings = sizes + self.bias + gauge_rng.normal(0, self.noise, len(made))
        if self.resolution:
            readings = np.floor((readings + SAME) / self.resolution + 0.5) * self.resolution
        return sizes, snap(readings)

    def blocks(self, streams: Streams, source: int = 0) -> Iterator[tuple[Floats, Floats]]:
        """True sizes and readings without end, from one of the component's `sources`."""
        size_rng, gauge_rng = (
            streams.get(self.name, f"{use} {source}") for use in ("size", "gauge")
        )
        made = 0
        for size in block_sizes():
            yield self.draw(size_rng, gauge_rng, np.arange(made, made + size))
            made += size

    def sources(self, machines: int) -> int:
        """Machines share one sequence of parts, unless each has a tool that wears on its own."""
        return machines if self.wear else 1

    def pilot(self, parts: int, per_machine: float) -> Floats:
        """Readings typical of a run of `per_machine` parts. They are the same for every seed."""
        streams = Streams(0, 0)
        span = min(per_machine, self.tool_life or np.inf)
        made = (np.arange(parts) * span / parts).astype(np.int64)
        return self.draw(streams.get("", "pilot size"), streams.get("", "pilot gauge"), made)[1]
