"""What a matching method returns, and the check that every plan passes before it is used."""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Ints
from simulator.errors import RunError
from simulator.matching.batch import Batch


@dataclass(frozen=True, eq=False)
class Plan:
    """A list of groups: `counts[g]` assemblies take one part from each bin of row `bins[g]`."""

    bins: Ints  # groups × components
    counts: Ints
    stages: Ints | None = None  # from 1, for the methods that work in stages
    assemblies_by_exact: int = 0  # of a plan in stages: those that its exact last stage matched
    # Methods that choose single parts give a group per assembly, and here each part's place in
    # its stock. Otherwise parts are taken from their bins oldest first.
    picks: Ints | None = None
    proven_optimal: bool = False
    lower_bound: float | None = None  # no plan of as many assemblies has a narrower range

    @classmethod
    def empty(cls, batch: Batch) -> "Plan":
        return cls(np.zeros((0, len(batch.stocks)), np.int64), np.zeros(0, np.int64))

    @classmethod
    def of_parts(cls, batch: Batch, picks: Ints) -> "Plan":
        columns = []
        for stock, column in zip(batch.stocks, picks.T, strict=True):
            assert stock.bins is not None
            columns.append(stock.bins[column])
        return cls(np.column_stack(columns), np.ones(len(picks), np.int64), picks=picks)

    @property
    def assemblies(self) -> int:
        return int(self.counts.sum())

    def used(self, batch: Batch) -> list[Ints]:
        """For each component, how many parts the plan takes from each bin."""
        return [
            np.bincount(column, self.counts, len(stock.counts)).astype(np.int64)
            for stock, column in zip(batch.stocks, self.bins.T, strict=True)
        ]

    def window(self, batch: Batch) -> tuple[float, float]:
        """The lowest lower and the highest upper limit of the groups."""
        lower, upper = batch.limits_of(self.bins)
        return float(lower.min()), float(upper.max())

    def guaranteed_range(self, batch: Batch) -> float:
        lower, upper = self.window(batch)
        return upper - lower

    def listed(self) -> "Plan":
        """The groups as they are shown: stage by stage as found, or else with like ones joined."""
        return self.merged() if self.stages is None else self

    def merged(self) -> "Plan":
        """The same assemblies with like groups joined, in order of their bins."""
        order = np.lexsort(self.bins.astype(np.uint8).T[::-1])  # bytes are sorted by radix
        order = order[self.counts[order] > 0]
        bins, is_first = self.bins[order], np.ones(len(order), bool)
        is_first[1:] = (bins[1:] != bins[:-1]).any(axis=1)
        return Plan(bins[is_first], np.add.reduceat(self.counts[order], is_first.nonzero()[0]))


def check(plan: Plan, batch: Batch, method: str) -> None:
    """Refuse a plan that the stock cannot fill."""
    fault = _fault(plan, batch)
    if fault:
        raise RunError(f'The plan of method "{method}" cannot be built: {fault}.')


def _fault(plan: Plan, batch: Batch) -> str | None:
    if not len(plan.counts):
        return None
    if plan.counts.min() < 1:
        return f"a group has a count of {plan.counts.min()}"
    for stock, column in zip(batch.stocks, plan.bins.T, strict=True):
        outside = column[(column < 0) | (column >= len(stock.counts))]
        if len(outside):
            return (
                f'it names bin {outside[0] + 1} of "{stock.name}", '
                f"whose bins are numbered 1 to {len(stock.counts)}"
            )
    for stock, used in zip(batch.stocks, plan.used(batch), strict=True):
        if (used > stock.counts).any():
            short = int(np.argmax(used > stock.counts))
            return (
                f'it takes {used[short]} parts from bin {short + 1} of "{stock.name}", '
                f"which holds {stock.counts[short]}"
            )
    if plan.picks is not None and any(np.bincount(column).max() > 1 for column in plan.picks.T):
        return "it uses a part twice"
    return None


def walk(orders: list[Ints], counts: list[Ints]) -> Plan:
    """Walk each component's bins in the given order, moving on wherever a bin runs out."""
    ends = [held[order].cumsum() for order, held in zip(orders, counts, strict=True)]
    cuts = np.minimum(np.concatenate([[0], *ends]), min(end[-1] for end in ends))
    cuts.sort()
    sizes = cuts[1:] - cuts[:-1]
    starts = cuts[:-1][sizes > 0]
    columns = [
        order[end.searchsorted(starts, "right")] for order, end in zip(orders, ends, strict=True)
    ]
    return Plan(np.array(columns).T, sizes[sizes > 0])
