"""The parts that a machine is yet to make. They are drawn a block at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import simpy

from simulator.line.model import Supply
from simulator.line.register import Part, Register
from simulator.process.process import Block, Lengths, Setter
from simulator.process.streams import Streams
from simulator.product.component import Component

_REMEMBERED = 2_000  # parts of a steered machine

# Each part, with its sizes before steering and its gauges' errors.
_Draws = Iterator[tuple[Part, list[float], list[float]]]


class Aimed(NamedTuple):
    """One part of a steered machine."""

    time: float
    offsets: list[float]
    readings: Lengths


@dataclass(frozen=True)
class Feed:
    parts: Iterator[Part]
    # Of a steered machine: what keeps its aim, and its first parts.
    setter: Setter | None = None
    first: Sequence[Aimed] = ()


class Feeds:
    """Those of one component's machines."""

    def __init__(self, env: simpy.Environment, component: Component, register: Register):
        self._env, self._component, self._register = env, component, register

    def of(self, supply: Supply, streams: Streams) -> list[Feed]:
        """Machines share one sequence of draws, unless each has its own past."""
        process = supply.process
        sources = [
            process.blocks(streams, machine)
            for machine in range(supply.machines if process.has_memory else 1)
        ]
        sharers = supply.machines // len(sources)
        if not process.steered:
            return [Feed(chain.from_iterable(map(self._enter, own))) for own in sources] * sharers
        draws = [chain.from_iterable(map(self._draws, own)) for own in sources] * sharers
        return [self._steered(own, Setter(process)) for own in draws]

    def _enter(self, block: Block) -> list[Part]:
        marks = self._component.marks_of(block.readings)
        return self._register.enter(marks, block.sizes, block.readings)

    def _draws(self, block: Block) -> _Draws:
        return zip(self._enter(block), block.sizes.tolist(), block.errors.tolist(), strict=True)

    def _steered(self, draws: _Draws, setter: Setter) -> Feed:
        register, features, first = self._register, len(self._component.edges), list[Aimed]()

        def parts() -> Iterator[Part]:
            for part, unsteered, errors in draws:
                offsets = setter.offsets
                sizes, readings = setter.make(unsteered, errors)
                register.mark[part] = self._component.mark_of(readings)
                register.sizes[part, :features] = sizes
                register.readings[part, :features] = readings
                if len(first) < _REMEMBERED:
                    first.append(Aimed(self._env.now, offsets, readings))
                yield part

        return Feed(parts(), setter, first)
