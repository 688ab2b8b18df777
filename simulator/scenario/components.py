"""The `[components.NAME]` table of a machined component."""

from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator
from typing_extensions import TypeAliasType

from simulator.arrays import Floats
from simulator.ceilings import MAX_BATCH, MAX_BINS, MAX_FEATURES, MAX_MACHINES
from simulator.errors import suggest
from simulator.product.component import ONLY_FEATURE
from simulator.scenario.distributions import Time
from simulator.scenario.features import Feature, Sized
from simulator.scenario.fields import (
    Coefficient,
    Count,
    KeyFault,
    Number,
    PerAssembly,
    Table,
    Whole,
    at_most,
    one_or_many,
    tag,
)
from simulator.scenario.graded import GradedComponent
from simulator.scenario.sources import Source

if TYPE_CHECKING:
    Counts = tuple[Any, ...]
else:
    _Entry = Annotated[
        Annotated[Whole, Tag(tag("count"))] | Annotated["Counts", Tag(tag("list"))],
        Discriminator(lambda v: tag("list" if isinstance(v, list | tuple) else "count")),
    ]
    Counts = TypeAliasType(
        "Counts", Annotated[tuple[_Entry, ...], Field(min_length=1), at_most(MAX_BINS, "bins")]
    )


class Stock(Source):
    """The parts on hand for `plan`: a count per bin, or files of readings."""

    counts: Counts | None = None
    """Parts in each bin. With several features, nested in their order."""
    file: Annotated[tuple[str, ...], one_or_many, Field(min_length=1)] | None = None
    """In place of `counts`: a measurement file, or a list of them, oldest first."""
    id: str | None = None
    """The column of ids. Without any, a part is named by its row."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.counts is None) == (self.file is None):
            raise ValueError('needs either "counts" or "file", and not both')
        if self.counts is not None:
            if stray := [key for key in (*Source.model_fields, "id") if getattr(self, key)]:
                raise ValueError(f'"{stray[0]}" goes with "file", not "counts"')
            if (total := _total(self.counts)) > MAX_BATCH:
                raise ValueError(f"holds {total:,} parts; the limit is {MAX_BATCH:,}")
        return self


def _total(counts: Any) -> int:
    return counts if isinstance(counts, int) else sum(map(_total, counts))


class Breakdowns(Table):
    """How often each machine fails, and for how long."""

    between: Time
    """Seconds of work from one breakdown to the next."""
    repair: Time
    """Seconds that a repair takes."""


def _two_names_and_a_number(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError('must be two features and a number, as in [["skirt", "groove", 0.5]]')
    return value


Correlation = Annotated[
    tuple[str, str, Annotated[Number, Field(ge=-1, le=1)]], BeforeValidator(_two_names_and_a_number)
]


class Component(Sized):
    """A machined component: of one size, or with several `features`."""

    coefficient: Coefficient = 1.0
    """Its factor in the stack-up: -1 for a shaft in a hole. Not with [fits]."""
    per_assembly: PerAssembly = 1
    """How many of these parts an assembly has."""
    features: (
        Annotated[dict[str, Feature], Field(min_length=1), at_most(MAX_FEATURES, "features")] | None
    ) = None
    """Several sizes of one part, by name. They need [fits]."""
    correlation: tuple[Correlation, ...] | None = None
    """Of pairs of features, by their normal scores: [["skirt", "groove", 0.5]]."""
    stock: Stock | None = None
    """The parts on hand, which `plan` needs."""
    cycle_time: Time = 10.0
    """Seconds for one part on one machine: a number or a distribution."""
    machines: Annotated[Count, at_most(MAX_MACHINES, "machines")] = 1
    """Machines that work side by side."""
    breakdowns: Breakdowns | None = None
    """How often each machine fails, and for how long."""
    bin_capacity: Count | None = None
    """Parts that a bin holds. Default: no limit."""

    @property
    def sizes(self) -> dict[str, Sized]:
        """Its features by name; a component of one size is its own only feature."""
        return dict(self.features) if self.features else {ONLY_FEATURE: self}

    def correlations(self) -> Floats:
        """Features × features, of their normal scores."""
        names = list(self.sizes)
        matrix = np.eye(len(names))
        for first, second, value in self.correlation or ():
            pair = [names.index(first), names.index(second)]
            matrix[pair, pair[::-1]] = value
        return matrix

    @model_validator(mode="after")
    def _one_size_or_features(self) -> Self:
        if self.features is None:
            if self.tolerance is None:
                raise KeyFault("tolerance", "is required")
            return self
        if not all(name.strip() for name in self.features):
            raise KeyFault("features", "every one needs a name")
        for key, field in Sized.model_fields.items():
            if getattr(self, key) != field.default:
                raise KeyFault(
                    key,
                    "belongs to a feature, since this component has features. Move it to "
                    f"features.{next(iter(self.features))}, or to each of them",
                )
        return self

    @model_validator(mode="after")
    def _possible_correlation(self) -> Self:
        seen = set()
        for first, second, _ in self.correlation or ():
            if self.features is None:
                raise KeyFault("correlation", "is between features, and this component has none")
            for name in (first, second):
                if name not in self.features:
                    hint = suggest(name, self.features)
                    raise KeyFault("correlation", f'there is no feature "{name}". {hint}')
            if first == second or (pair := frozenset((first, second))) in seen:
                raise KeyFault(
                    "correlation",
                    f'"{first}" with "{second}": name two different features, and each pair once',
                )
            seen.add(pair)
        if seen and np.linalg.eigvalsh(self.correlations())[0] < -1e-9:
            listed = ", ".join(f'"{a}" with "{b}" {r:g}' for a, b, r in self.correlation or ())
            raise KeyFault(
                "correlation",
                f"is impossible: no parts can have all of these at once ({listed}), where a pair "
                "that is not listed has 0. Two features that both follow a third closely must "
                "follow each other too",
            )
        return self


def _kind(value: Any) -> str:
    if isinstance(value, dict):
        graded = any(key in value for key in ("grades", "grade", "select_by", "tie"))
    else:
        graded = isinstance(value, GradedComponent)
    return tag("graded" if graded else "machined")


AnyComponent = Annotated[
    Annotated[Component, Tag(tag("machined"))] | Annotated[GradedComponent, Tag(tag("graded"))],
    Discriminator(_kind),
]
