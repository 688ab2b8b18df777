"""How a component's parts come out: their sizes, tool wear, and what the gauges read, in µm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, starmap
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.process.correlation import mixing_for
from simulator.process.feature import Feature
from simulator.process.sequence import SizeSequence
from simulator.process.steering import ToSuit
from simulator.process.streams import Streams, block_sizes
from simulator.units import snap, snap_one, to_um

Lengths = tuple[float, ...]  # of one part, feature by feature

_STEERED_COST = 10  # steered parts are made one at a time, so a sample has so many times fewer


class Block(NamedTuple):
    """Parts × features, as they would be without steering."""

    sizes: Floats
    readings: Floats  # with perfect gauges, the very same array as `sizes`
    errors: Floats  # of the gauges, before rounding


@dataclass(frozen=True, eq=False)
class Process:
    name: str
    features: tuple[Feature, ...]
    unit: str  # of the features' distributions
    correlations: Floats  # features × features, of their normal scores

    @property
    def misreads(self) -> bool:
        return not all(feature.gauge.perfect for feature in self.features)

    @property
    def has_memory(self) -> bool:
        """Whether a machine's next size depends on how many it has made, or on what they were."""
        return any(own.wear.per_part or own.wander or own.replayed for own in self.features)

    @property
    def steered(self) -> bool:
        return any(feature.steering for feature in self.features)

    @property
    def to_suit(self) -> list[int]:
        """The features that are aimed at a mate."""
        return [f for f, own in enumerate(self.features) if isinstance(own.steering, ToSuit)]

    @property
    def mixing(self) -> Floats | None:
        return mixing_for(self.correlations, [feature.wander for feature in self.features])

    def within_tolerance(self, lengths: Floats) -> Bools:
        """Of parts × features, the parts that have every feature within its tolerance."""
        pairs = zip(self.features, lengths.T, strict=True)
        return np.logical_and.reduce([feature.within_tolerance(own) for feature, own in pairs])

    def blocks(self, streams: Streams, machine: int = 0) -> Iterator[Block]:
        """One machine's parts, without end."""
        drawing = _Drawing(self, streams, machine)
        ages = np.array([feature.first_age(streams, machine) for feature in self.features])
        for size in block_sizes():
            yield drawing.block(ages + np.arange(size)[:, None])
            ages += size

    def sample(self, parts: int, per_machine: float) -> tuple[Floats, Floats]:
        """True sizes and readings typical of a run of so many parts a machine, for any seed."""
        # Wander and replay change only the order, and would leave a sample with less to tell. A
        # steered machine answers to that order, so it is run as it is.
        if self.steered:
            return self._steered_sample(parts // _STEERED_COST, per_machine)
        features = tuple(replace(own, wander=None, replayed=False) for own in self.features)
        spans = [
            wear.life if wear.life and wear.random_start else min(per_machine, wear.life or np.inf)
            for wear in (feature.wear for feature in features)
        ]
        ages = (np.arange(parts)[:, None] * np.array(spans) / parts).astype(np.int64)
        return _Drawing(replace(self, features=features), Streams(0, 0), 0).block(ages)[:2]

    def pilot(self, parts: int, per_machine: float) -> Floats:
        """The readings of `sample`."""
        return self.sample(parts, per_machine)[1]

    def _steered_sample(self, parts: int, per_machine: float) -> tuple[Floats, Floats]:
        run = int(min(max(per_machine, 100), parts))  # the sample may hold several runs
        ages = [np.arange(parts) % (own.wear.life or run) for own in self.features]
        block = _Drawing(self, Streams(0, 0), 0).block(np.column_stack(ages))
        rows = zip(block.sizes.tolist(), block.errors.tolist(), strict=True)
        made: list[tuple[Lengths, Lengths]] = []
        for _ in range(0, parts, run):
            made += starmap(Setter(self).make, islice(rows, run))
        sizes, readings = np.array(made).transpose(1, 0, 2)
        return sizes, readings


class _Drawing:
    def __init__(self, process: Process, streams: Streams, machine: int):
        self._process, mixing = process, process.mixing
        assert mixing is not None
        self._sizes = SizeSequence(process.features, mixing, streams, machine)
        self._gauge_rngs = [streams.get(own.name, f"gauge {machine}") for own in process.features]

    def block(self, ages: Ints) -> Block:
        """The next parts. `ages` is parts × features: of the tools that cut them."""
        process, parts = self._process, len(ages)
        sizes = to_um(self._sizes.draw(parts), process.unit)
        errors = np.zeros_like(sizes)
        for f, (feature, own) in enumerate(
            zip(process.features, np.broadcast_to(ages, sizes.shape).T, strict=True)
        ):
            if feature.wear.per_part:
                sizes[:, f] = snap(sizes[:, f] + feature.wear.growth(own))
            errors[:, f] = feature.gauge.errors(self._gauge_rngs[f], parts)
        if not process.misreads:
            return Block(sizes, sizes, errors)
        pairs = zip(process.features, (sizes + errors).T, strict=True)
        return Block(sizes, snap(np.array([own.gauge.shown(x) for own, x in pairs]).T), errors)


class Setter:
    """Keeps the aim of one steered machine, and so makes its parts one at a time."""

    def __init__(self, process: Process):
        self._features = process.features
        self._rules = [own.steering and own.steering.offsets() for own in process.features]
        self._means = [float(to_um(own.size.mean, process.unit)) for own in process.features]
        self._steps = [next(rule) if rule else 0.0 for rule in self._rules]
        self._suits = [0.0] * len(self._rules)
        self.aim_at({f: sum(self._features[f].tolerance) / 2 for f in process.to_suit})

    @property
    def offsets(self) -> list[float]:
        """For the next part, feature by feature."""
        return [step + suit for step, suit in zip(self._steps, self._suits, strict=True)]

    def aim_at(self, sizes: dict[int, float]) -> None:
        """Aim some features at these sizes, or as near as their tolerances allow."""
        for f, size in sizes.items():
            lower, upper = self._features[f].tolerance
            self._suits[f] = min(max(size, lower), upper) - self._means[f]

    def make(self, unsteered: Sequence[float], errors: Sequence[float]) -> tuple[Lengths, Lengths]:
        """The true sizes and the readings of the next part."""
        sizes, readings = [], []
        for f, feature in enumerate(self._features):
            sizes.append(snap_one(unsteered[f] + self._steps[f] + self._suits[f]))
            readings.append(snap_one(feature.gauge.shown(sizes[f] + errors[f])))
            if rule := self._rules[f]:
                self._steps[f] = rule.send(readings[f])
        return tuple(sizes), tuple(readings)
