"""A user's own matching method: calling it, and reading the groups that it returns."""

import operator
import weakref
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Ints
from simulator.errors import RunError
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.views import BatchView, view_of
from simulator.product.product import Product


@dataclass(frozen=True)
class Group:
    """`count` assemblies, each with parts from these bins, which count from 1.

    `bins` has every size of an assembly: "cylinder", "piston.skirt", "gear.2" or "piston.2.skirt".
    """

    bins: Mapping[str, int]
    count: int


MatchingFunction = Callable[[BatchView, np.random.Generator], Iterable[Group]]


def solve(function: MatchingFunction, name: str, batch: Batch, rng: np.random.Generator) -> Plan:
    names = [own.name for own in batch.product.dimensions]
    try:
        groups = _call(function, batch, rng)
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
    return Plan(_marks(table[:, :-1] - 1, batch.product, name), table[:, -1])


def _call(function: MatchingFunction, batch: Batch, rng: np.random.Generator) -> list[Group]:
    view = view_of(batch)
    shown = [weakref.ref(own) for own in view.components.values()]
    groups = list(function(view, rng))
    del view
    # A view that the method has kept must list the parts now, before the line moves them.
    for kept, stock in zip(shown, batch.stocks, strict=True):
        if kept() is not None:
            _ = stock.parts
    return groups


def _row(group: Group, names: list[str]) -> list[int]:
    if not isinstance(group, Group) or set(group.bins) != set(names):
        raise TypeError(f"got {group!r}")
    return [operator.index(number) for number in (*map(group.bins.__getitem__, names), group.count)]


def _marks(bins: Ints, product: Product, method: str) -> Ints:
    """Groups × positions, from groups × dimensions."""
    for dimension, column in zip(product.dimensions, bins.T, strict=True):
        most = len(dimension.edges) - 1
        for wrong in column[(column < 0) | (column >= most)]:
            raise RunError(
                f'The plan of method "{method}" cannot be built: it names bin {wrong + 1} of '
                f'"{dimension.name}", whose bins are numbered 1 to {most}.'
            )
    return np.column_stack(
        [
            np.ravel_multi_index(tuple(bins[:, own].T), product.components[component].shape)
            for _, component, own in product.positions
        ]
    )
