"""The parts that a machine is yet to make. They are drawn a block at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from simulator.line.model import Supply
from simulator.line.part import Part, parts_from
from simulator.process.process import Block, Setter
from simulator.process.streams import Streams
from simulator.product.component import Component

_Unsteered = Iterator[tuple[list[float], list[float]]]  # each part's sizes and gauge errors


_REMEMBERED = 2_000  # parts


@dataclass(frozen=True)
class Feed:
    parts: Iterator[Part]
    # Of a steered machine: what keeps its aim, and its first parts, each with the offsets it had.
    setter: Setter | None = None
    first: Sequence[tuple[Part, list[float]]] = ()


def feeds(supply: Supply, component: Component, streams: Streams) -> list[Feed]:
    """One for each machine. Machines share one sequence of draws, unless each has its own past."""
    process = supply.process
    sources = [
        process.blocks(streams, machine)
        for machine in range(supply.machines if process.has_memory else 1)
    ]
    sharers = supply.machines // len(sources)
    if process.steered:
        return [
            _steered(own, Setter(process), component) for own in [*map(_rows, sources)] * sharers
        ]
    return [Feed(_marked(blocks, component)) for blocks in sources] * sharers


def _marked(blocks: Iterator[Block], component: Component) -> Iterator[Part]:
    return chain.from_iterable(
        parts_from(component.marks_of(own.readings), own.sizes, own.readings) for own in blocks
    )


def _rows(blocks: Iterator[Block]) -> _Unsteered:
    return chain.from_iterable(
        zip(own.sizes.tolist(), own.errors.tolist(), strict=True) for own in blocks
    )


def _steered(rows: _Unsteered, setter: Setter, component: Component) -> Feed:
    first: list[tuple[Part, list[float]]] = []

    def parts() -> Iterator[Part]:
        for unsteered, errors in rows:
            offsets = setter.offsets
            sizes, readings = setter.make(unsteered, errors)
            part = Part(component.mark_of(readings), sizes, readings)
            if len(first) < _REMEMBERED:
                first.append((part, offsets))
            yield part

    return Feed(parts(), setter, first)
