"""A replication without the clock, for where only the assemblies matter.

Where nothing waits for room or for time, a line matches each component's good parts in the order in
which they are drawn, a batch at a time. So this builds the same assemblies, except that like parts
of several machines or positions may change places.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import simpy

from simulator.arrays import Floats, Ints
from simulator.line.feed import Feeds
from simulator.line.model import LineModel
from simulator.line.quality import Quality
from simulator.line.register import Register, rows_of
from simulator.matching.batch import Batch, Parts, Stock
from simulator.matching.picking import pick
from simulator.outcomes.metrics import split_key
from simulator.outcomes.records import Metrics
from simulator.outcomes.tally import Assemblies, fit_metrics
from simulator.process.streams import Streams
from simulator.product.binning import SCRAP

_KNOWN = (
    *("guaranteed_range", "range", "sd", "yield", "ppk", "share", "worst_share", "beyond_grades"),
    *("assemblies", "surplus", "zero_surplus"),
)
_MOST_PARTS = 20_000  # of a component; unlike the line, this holds all the parts of a run at once


class Drawn(NamedTuple):
    """One component's good parts in a replication: both parts × features."""

    sizes: Floats
    readings: Floats


def can_stand_in(model: LineModel, keys: Sequence[str]) -> bool:
    """Whether it is sound for this line, and has these metrics."""
    in_order = all(
        own.bin_capacity is None
        and own.quantity is not None
        and own.quantity <= _MOST_PARTS
        and not own.process.to_suit
        and (own.machines == 1 or not (own.process.has_memory or own.process.steered))
        for own in model.supplies
    )
    by_count = model.method.rule is None and model.matching.max_wait is None
    return in_order and by_count and all(split_key(key)[1] in _KNOWN for key in keys)


def is_identical(model: LineModel) -> bool:
    """Whether it builds the line's very assemblies, and so has its figures to the last digit."""
    pairs = zip(model.supplies, model.product.components, strict=True)
    singly = all(supply.machines == own.per_assembly == 1 for supply, own in pairs)
    graded = any(fit.grades for fit in model.product.fits)  # drawn as the stations finish
    return singly and not graded and can_stand_in(model, [])


def draw(model: LineModel, replication: int) -> list[Drawn]:
    """Edges do not change these."""
    streams, drawn = Streams(model.run.seed, replication), []
    for component, supply in zip(model.product.components, model.supplies, strict=True):
        register = Register(len(component.edges))
        parts = Feeds(simpy.Environment(), component, register).of(supply, streams)[0].parts
        good = (part for part in parts if register.mark[part] != SCRAP)
        rows = rows_of(list(islice(good, supply.quantity)))
        drawn.append(Drawn(register.sizes[rows], register.readings[rows]))
    return drawn


def metrics(model: LineModel, replication: int, drawn: list[Drawn]) -> Metrics:
    product, streams = model.product, Streams(model.run.seed, replication)
    register = Register(max(len(own.edges) for own in product.components))
    parts = [
        rows_of(register.enter(component.marks_of(own.readings), *own))
        for component, own in zip(product.components, drawn, strict=True)
    ]
    quality = Quality(product, register, streams)
    built = _match(model, register, parts, streams.get("", "matching"))
    if len(built):
        quality.add(built)
    guaranteed = quality.guaranteed_ranges if len(built) and model.method.binned else None
    found = fit_metrics(
        product, quality.built, Assemblies(product), guaranteed, quality.beyond_grades
    )
    surplus = sum(map(len, parts)) - built.size
    return found | {"assemblies": len(built), "surplus": surplus, "zero_surplus": surplus == 0}


def _match(
    model: LineModel, register: Register, parts: list[Ints], rng: np.random.Generator
) -> Ints:
    """Assemblies × positions."""
    product, size, assemblies = model.product, model.matching.batch_size, []
    left = [own[:0] for own in parts]
    for first in range(0, model.run.quantity or 0, size):
        offered, stocks = [], []
        for component, old, own in zip(product.components, left, parts, strict=True):
            new = own[first * component.per_assembly :][: size * component.per_assembly]
            offered.append(rows := np.concatenate([old, new]))
            shown = Parts(register.marks[rows], register.readings[rows, : len(component.edges)])
            stocks.append(Stock.of_parts(shown, component.marks))
        batch = Batch(product, tuple(stocks), model.settings)
        places = pick(model.method.match(batch, rng), batch).places
        pairs = zip(product.positions, places, strict=True)
        assemblies.append(np.column_stack([offered[own.component][at] for own, at in pairs]))
        if model.matching.leftovers == "keep":
            left = [own[~np.isin(own, assemblies[-1])] for own in offered]
    return np.concatenate(assemblies)
