"""What a user's own matching method sees and returns: the scenario's unit, and bins from 1."""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.errors import RunError
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.units import from_um


@dataclass(frozen=True)
class Group:
    """`count` assemblies, each with one part from bin `bins[name]` of every machined component."""

    bins: Mapping[str, int]
    count: int


@dataclass(frozen=True, eq=False)
class StockView:
    """One machined component's parts. Bin b holds `counts[b - 1]` of them."""

    coefficient: float
    edges: Floats
    counts: Ints
    # One entry per part, oldest first; None in a plan from bin counts.
    bins: Ints | None
    readings: Floats | None


@dataclass(frozen=True, eq=False)
class BatchView:
    """A copy of the batch to be matched."""

    unit: str
    components: Mapping[str, StockView]
    offset: float
    limits: tuple[float, float] | None
    target: float | None


MatchingFunction = Callable[[BatchView, np.random.Generator], Iterable[Group]]


def solve(function: MatchingFunction, name: str, batch: Batch, rng: np.random.Generator) -> Plan:
    names = [stock.name for stock in batch.stocks]
    try:
        groups = list(function(_view(batch), rng))
    except Exception as error:
        raise RunError(f'Method "{name}" failed: {type(error).__name__}: {error}') from error
    try:
        table = np.array([_row(group, names) for group in groups], np.int64)
    except (TypeError, OverflowError) as error:
        raise RunError(
            f'Method "{name}" must return Group objects, each with a whole count and a whole bin '
            f"number for exactly these components: {', '.join(names)} ({error})."
        ) from error
    table = table.reshape(-1, len(names) + 1)
    table = table[table[:, -1] != 0]
    return Plan(table[:, :-1] - 1, table[:, -1])


def _row(group: Group, names: list[str]) -> list[int]:
    if not isinstance(group, Group) or set(group.bins) != set(names):
        raise TypeError(f"got {group!r}")
    return [operator.index(number) for number in (*map(group.bins.__getitem__, names), group.count)]


def _view(batch: Batch) -> BatchView:
    chain, unit = batch.chain, batch.unit
    components = {
        stock.name: StockView(
            coefficient,
            from_um(stock.edges, unit),
            stock.counts.copy(),
            None if stock.bins is None else stock.bins + 1,
            None if stock.readings is None else from_um(stock.readings, unit),
        )
        for stock, coefficient in zip(batch.stocks, chain.coefficients, strict=True)
    }
    return BatchView(
        unit,
        components,
        float(from_um(chain.offset, unit)),
        None if chain.limits is None else tuple(from_um(chain.limits, unit).tolist()),
        None if chain.target is None else float(from_um(chain.target, unit)),
    )
