"""What a matching method is given. Lengths are in µm, and bins are indexed from 0."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.fit import Chain
from simulator.units import snap


@dataclass(frozen=True)
class GaSettings:
    """The genetic algorithm's settings; the defaults are the paper's."""

    population: int = 50
    crossover: float = 0.6
    mutation: float = 0.05
    pressure: float = 0.05  # per µm of range
    patience: int = 150  # generations without a better best


@dataclass(frozen=True, eq=False)
class Stock:
    """The parts of one machined component that wait for a mate."""

    name: str
    edges: Floats
    counts: Ints
    # One entry per part, oldest first; None where only the counts are known or needed.
    bins: Ints | None = None
    readings: Floats | None = None


@dataclass(frozen=True, eq=False)
class Batch:
    stocks: tuple[Stock, ...]
    chain: Chain
    ga: GaSettings = field(default_factory=GaSettings)
    unit: str = "um"  # the scenario's, in which a user's own method sees the batch

    @property
    def edges(self) -> list[Floats]:
        return [stock.edges for stock in self.stocks]

    @property
    def counts(self) -> list[Ints]:
        return [stock.counts for stock in self.stocks]

    @cached_property
    def totals(self) -> list[int]:
        return [int(stock.counts.sum()) for stock in self.stocks]

    @property
    def size(self) -> int:
        """The most assemblies that the stock can make."""
        return min(self.totals)

    @property
    def balanced(self) -> bool:
        return self.size == max(self.totals)

    @cached_property
    def spans(self) -> list[tuple[Floats, Floats]]:
        """For each component, the least and the most that each bin adds to the stack-up."""
        return self.chain.bin_spans(self.edges)

    @cached_property
    def span_table(self) -> Floats:
        """`spans` as one array, 2 × components × bins, padded with zeros.

        Each component is measured from its own least, which keeps sums small.
        """
        table = np.zeros((2, len(self.stocks), max(map(len, self.counts))))
        for c, (least, most) in enumerate(self.spans):
            table[:, c, : len(least)] = snap(np.array([least, most]) - least.min())
        return table

    def limits_of(self, bins: Ints) -> tuple[Floats, Floats]:
        return self.chain.group_limits(self.edges, bins)

    def with_counts(self, counts: list[Ints]) -> "Batch":
        """The same bins, holding other numbers of parts."""
        stocks = (
            Stock(stock.name, stock.edges, np.asarray(held, dtype=np.int64))
            for stock, held in zip(self.stocks, counts, strict=True)
        )
        return replace(self, stocks=tuple(stocks))
