"""What the very same parts would give if assembled as they come."""

from collections.abc import Iterator

import numpy as np

from simulator.arrays import Floats
from simulator.line.model import LineModel, Supply
from simulator.outcomes.tally import Stackups
from simulator.process.streams import Streams

_CHUNK = 8192


def _arrivals(supply: Supply, streams: Streams) -> Iterator[tuple[Floats, Floats]]:
    """Blocks of true sizes and readings, with the machines taking turns."""
    process = supply.process
    sources = [
        process.blocks(streams, source) for source in range(process.sources(supply.machines))
    ]
    for blocks in zip(*sources, strict=True):
        sizes, readings = np.stack(blocks, axis=-1).reshape(2, -1)
        yield sizes, readings


def interchangeable(model: LineModel, streams: Streams, skipped: int, count: int) -> Stackups:
    """The stack-ups of `count` assemblies, after `skipped` that belong to the warm-up."""
    product, chain = model.product, model.product.chain
    stackups = Stackups(chain, product.worst_case_range)
    starts = range(0, skipped + count, _CHUNK)
    lengths = [min(_CHUNK, starts.stop - start) for start in starts]
    good = [_good_sizes(supply, streams, lengths) for supply in model.supplies]
    errors = streams.get(chain.grades.name, "size") if chain.grades else None
    for start, sizes in zip(starts, zip(*good, strict=True), strict=True):
        totals = chain.machined(sizes)[max(skipped - start, 0) :]
        if chain.grades and errors:
            grade = product.fixed_grade(model.typical_stackup)
            totals = chain.with_grade(
                totals, grade + errors.uniform(*chain.grades.tolerance, len(totals))
            )
        stackups.add(totals)
    return stackups


def _good_sizes(supply: Supply, streams: Streams, lengths: list[int]) -> Iterator[Floats]:
    blocks, waiting = _arrivals(supply, streams), np.zeros(0)
    for length in lengths:
        while len(waiting) < length:
            sizes, readings = next(blocks)
            waiting = np.append(waiting, sizes[supply.process.within_tolerance(readings)])
        yield waiting[:length]
        waiting = waiting[length:]
