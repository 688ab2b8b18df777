"""What a matching method is given. Lengths are in µm, and marks count from 0."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.product import Product

OnMiss = Literal["build", "skip", "purge"]


@dataclass(frozen=True)
class GaSettings:
    """The genetic algorithm's settings; the defaults are the paper's."""

    population: int = 50
    crossover: float = 0.6
    mutation: float = 0.05
    pressure: float = 0.05  # per µm of range
    patience: int = 150  # generations without a better best


@dataclass(frozen=True)
class Settings:
    """What a scenario's `[matching]` says to the methods. Each takes what applies to it."""

    ga: GaSettings = GaSettings()
    by_reading: bool = False  # judge a fit by the parts' readings, and not by their bins' edges
    allow_surplus: float = 0.0  # the share of a batch that may stay unbuilt
    lead: int = 0  # the component that is served in order of arrival
    pool: int = 30  # parts of each other component
    on_miss: OnMiss = "build"


class Parts(NamedTuple):
    """Single parts of one component, oldest first."""

    marks: Ints
    readings: Floats  # parts × features


@dataclass(frozen=True, eq=False)
class Stock:
    """The parts of one machined component that wait for a mate."""

    counts: Ints  # per mark
    # Lists the single parts, which costs a line time, and so waits until a method asks for `parts`.
    look: Callable[[], Parts] | None = None

    @classmethod
    def of_parts(cls, parts: Parts, marks: int) -> "Stock":
        return cls(np.bincount(parts.marks, minlength=marks), lambda: parts)

    @cached_property
    def parts(self) -> Parts | None:
        """None where only the counts are known."""
        return self.look() if self.look else None


@dataclass(frozen=True, eq=False)
class Batch:
    product: Product
    stocks: tuple[Stock, ...]  # one for each of the product's components
    settings: Settings = Settings()

    @property
    def counts(self) -> list[Ints]:
        return [stock.counts for stock in self.stocks]

    @cached_property
    def totals(self) -> list[int]:
        return [int(stock.counts.sum()) for stock in self.stocks]

    @cached_property
    def size(self) -> int:
        """The most assemblies that the stock can make."""
        pairs = zip(self.totals, self.product.components, strict=True)
        return min(total // component.per_assembly for total, component in pairs)

    @property
    def balanced(self) -> bool:
        """Whether that many assemblies use every part."""
        return sum(self.totals) == self.size * len(self.product.positions)

    def with_counts(self, counts: Sequence[Ints]) -> "Batch":
        """The same bins, holding other numbers of parts."""
        return replace(self, stocks=tuple(Stock(np.asarray(held, np.int64)) for held in counts))
