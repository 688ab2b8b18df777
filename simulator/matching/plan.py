"""What a matching method returns, and the check that every plan passes before it is used."""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.errors import RunError
from simulator.matching.batch import Batch
from simulator.product.product import Product


@dataclass(frozen=True, eq=False)
class Plan:
    """A list of groups: `counts[g]` assemblies take a part with each mark of row `marks[g]`."""

    marks: Ints  # groups × positions
    counts: Ints
    stages: Ints | None = None  # from 1, for the methods that work in stages
    assemblies_by_exact: int = 0  # of a plan in stages: those that its exact last stage matched
    # Methods that choose single parts give a group per assembly, and here each part's place in
    # its stock. Otherwise parts are taken from their bins oldest first.
    picks: Ints | None = None
    proven_optimal: bool = False
    share_bound: float | None = None  # no plan of as many assemblies has a lower worst share
    misses: int | None = None  # for a part at a time: lead parts that found no mate within limits

    @classmethod
    def empty(cls, product: Product) -> "Plan":
        return cls(np.zeros((0, len(product.positions)), np.int64), np.zeros(0, np.int64))

    @classmethod
    def of_parts(cls, batch: Batch, picks: Ints) -> "Plan":
        columns = []
        for position, column in zip(batch.product.positions, picks.T, strict=True):
            parts = batch.stocks[position.component].parts
            assert parts is not None
            columns.append(parts.marks[column])
        return cls(np.column_stack(columns), np.ones(len(picks), np.int64), picks=picks)

    @property
    def assemblies(self) -> int:
        return int(self.counts.sum())

    def used(self, product: Product) -> list[Ints]:
        """For each component, how many parts with each mark the plan takes."""
        return [
            np.bincount(
                self.marks[:, columns].ravel(), self.counts.repeat(own.per_assembly), own.marks
            ).astype(np.int64)
            for own, columns in zip(product.components, product.columns, strict=True)
        ]

    def windows(self, product: Product) -> tuple[Floats, Floats]:
        """For each fit, the lowest lower and the highest upper limit of the groups."""
        lower, upper = product.limits_of(self.marks)
        return lower.min(axis=1), upper.max(axis=1)

    def guaranteed_ranges(self, product: Product) -> Floats:
        lower, upper = self.windows(product)
        return upper - lower

    def worst_share(self, product: Product) -> float:
        return float((self.guaranteed_ranges(product) / product.yardsticks).max())

    def listed(self) -> "Plan":
        """The groups as they are shown: stage by stage as found, or else with like ones joined."""
        return self.merged() if self.stages is None else self

    def merged(self) -> "Plan":
        """The same assemblies with like groups joined, in order of their marks."""
        order = np.lexsort(self.marks.astype(np.uint16).T[::-1])  # short integers sort by radix
        order = order[self.counts[order] > 0]
        marks, is_first = self.marks[order], np.ones(len(order), bool)
        is_first[1:] = (marks[1:] != marks[:-1]).any(axis=1)
        return Plan(marks[is_first], np.add.reduceat(self.counts[order], is_first.nonzero()[0]))


def check(plan: Plan, batch: Batch, method: str) -> None:
    """Refuse a plan that the stock cannot fill."""
    fault = _fault(plan, batch)
    if fault:
        raise RunError(f'The plan of method "{method}" cannot be built: {fault}.')


def _fault(plan: Plan, batch: Batch) -> str | None:
    product = batch.product
    if not len(plan.counts):
        return None
    if plan.counts.min() < 1:
        return f"a group has a count of {plan.counts.min()}"
    for component, used, held in zip(
        product.components, plan.used(product), batch.counts, strict=True
    ):
        if (used > held).any():
            short = int(np.argmax(used > held))
            return (
                f"it takes {used[short]} parts from {component.describe(short)}, "
                f"which holds {held[short]}"
            )
    if (picks := plan.picks) is not None and any(
        np.bincount(picks[:, columns].ravel()).max() > 1 for columns in product.columns
    ):
        return "it uses a part twice"
    return None


def walk(orders: list[Ints], counts: list[Ints]) -> Plan:
    """Walk each position's marks in the given order, moving on wherever a mark runs out."""
    ends = [held[order].cumsum() for order, held in zip(orders, counts, strict=True)]
    cuts = np.minimum(np.concatenate([[0], *ends]), min(end[-1] for end in ends))
    cuts.sort()
    sizes = cuts[1:] - cuts[:-1]
    starts = cuts[:-1][sizes > 0]
    columns = [
        order[end.searchsorted(starts, "right")] for order, end in zip(orders, ends, strict=True)
    ]
    return Plan(np.array(columns).T, sizes[sizes > 0])
