"""The distribution tables of a scenario. Each takes the moments of the variable itself."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, Union

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    StrictBool,
    Tag,
    model_validator,
)

from simulator.arrays import Floats
from simulator.ceilings import MAX_MIXTURE_DEPTH
from simulator.deferred import Deferred
from simulator.errors import suggest
from simulator.process.distributions import (
    Bars,
    Constant,
    Distribution,
    Gaussian,
    Mixed,
    Parametric,
    Resampled,
)
from simulator.scenario.fields import Edges, NonNegative, Number, Positive, Table, tag
from simulator.scenario.sources import Source

stats = Deferred("scipy.stats")

MAX_SKEWNESS = 0.995  # a skew-normal cannot pass 0.99527

# Fetches the values of an `empirical` table that names a file.
Reader = Callable[["Empirical"], Floats]


class DistributionTable(Table):
    weight: Positive | None = None
    """Only within a mixture: how often this entry is drawn, against the others."""

    def build(self, read: Reader) -> Distribution:
        frozen = self._frozen()
        return Parametric(frozen, float(frozen.mean()))

    def _frozen(self) -> Any:
        raise NotImplementedError


class MeanAndSd(DistributionTable):
    """With an sd of 0, any of these is a constant."""

    mean: Number
    """The mean of the variable itself."""
    sd: NonNegative
    """Its standard deviation; 0 for a constant."""

    def build(self, read: Reader) -> Distribution:
        return Parametric(self._frozen(), self.mean) if self.sd else Constant(self.mean)


class Normal(MeanAndSd):
    """The bell curve."""

    distribution: Literal["normal"] = "normal"

    def build(self, read: Reader) -> Distribution:
        return Gaussian(self.mean, self.sd) if self.sd else Constant(self.mean)


def _attainable(skewness: float) -> float:
    if abs(skewness) >= MAX_SKEWNESS:
        raise ValueError(
            f"is impossible: a skew-normal's skewness lies between −{MAX_SKEWNESS} and "
            f'{MAX_SKEWNESS}, not at {skewness}. For more, use "lognormal" or "mixture"'
        )
    return skewness


class SkewNormal(MeanAndSd):
    """A bell curve that leans to one side."""

    distribution: Literal["skew-normal"] = "skew-normal"
    skewness: Annotated[Number, AfterValidator(_attainable)]
    """Between -0.995 and 0.995; positive for a longer tail towards large values."""

    def _frozen(self) -> Any:
        # Azzalini's parameters from the moments. `offset` is (mean − location) / sd.
        offset = float(np.cbrt(2 * self.skewness / (4 - math.pi)))
        scale = math.hypot(1, offset)
        delta = offset / scale * math.sqrt(math.pi / 2)
        shape = delta / math.sqrt(1 - delta**2)
        return stats.skewnorm(shape, self.mean - offset * self.sd, scale * self.sd)


class Lognormal(MeanAndSd):
    """A long tail towards large values, and a least value."""

    distribution: Literal["lognormal"] = "lognormal"
    shift: Number = 0.0
    """Its least value."""

    @model_validator(mode="after")
    def _above_shift(self) -> Self:
        if self.mean <= self.shift:
            raise ValueError(
                f"a lognormal's mean ({self.mean}) must exceed its shift ({self.shift})"
            )
        return self

    def _frozen(self) -> Any:
        mean = self.mean - self.shift
        variance = math.log1p((self.sd / mean) ** 2)
        return stats.lognorm(math.sqrt(variance), self.shift, mean * math.exp(-variance / 2))


class Gamma(MeanAndSd):
    """Positive values with a tail towards large ones, as times have."""

    distribution: Literal["gamma"] = "gamma"
    mean: Positive

    def _frozen(self) -> Any:
        return stats.gamma((self.mean / self.sd) ** 2, scale=self.sd**2 / self.mean)


class Exponential(DistributionTable):
    """The times between events that come at random."""

    distribution: Literal["exponential"] = "exponential"
    mean: Positive
    """The mean of the variable itself."""

    def _frozen(self) -> Any:
        return stats.expon(scale=self.mean)


class Weibull(DistributionTable):
    """Lifetimes, and errors of form such as runout."""

    distribution: Literal["weibull"] = "weibull"
    shape: Annotated[Number, Field(ge=0.05)]  # below this, its mean overflows all sense
    """1 is exponential, and about 3.6 nearly a bell curve."""
    scale: Positive
    """63% of the values lie within this of the least one."""
    shift: Number = 0.0
    """Its least value."""

    def _frozen(self) -> Any:
        return stats.weibull_min(self.shape, self.shift, self.scale)


class Uniform(DistributionTable):
    """Every value between two is equally likely."""

    distribution: Literal["uniform"] = "uniform"
    low: Number
    """The least value."""
    high: Number
    """The greatest value."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low >= self.high:
            raise ValueError(f"low ({self.low}) must be less than high ({self.high})")
        return self

    def _frozen(self) -> Any:
        return stats.uniform(self.low, self.high - self.low)


class Triangular(DistributionTable):
    """A peak between two bounds."""

    distribution: Literal["triangular"] = "triangular"
    low: Number
    """The least value."""
    mode: Number
    """The likeliest value."""
    high: Number
    """The greatest value."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.low <= self.mode <= self.high or self.low == self.high:
            raise ValueError("needs low ≤ mode ≤ high, with low less than high")
        return self

    def _frozen(self) -> Any:
        width = self.high - self.low
        return stats.triang((self.mode - self.low) / width, self.low, width)


class Histogram(DistributionTable):
    """Counts in bars, uniform within each."""

    distribution: Literal["histogram"] = "histogram"
    edges: Edges
    """Where the bars begin, and the last one ends."""
    counts: tuple[NonNegative, ...]
    """How many values each bar has."""

    @model_validator(mode="after")
    def _one_count_per_bar(self) -> Self:
        if len(self.counts) != len(self.edges) - 1:
            raise ValueError(
                f"{len(self.edges)} edges need {len(self.edges) - 1} counts, not {len(self.counts)}"
            )
        if not any(self.counts):
            raise ValueError("the counts are all 0")
        return self

    def build(self, read: Reader) -> Distribution:
        return Bars.of(np.array(self.edges), np.array(self.counts))


class Empirical(DistributionTable, Source):
    """Measured values, drawn again."""

    distribution: Literal["empirical"] = "empirical"
    values: Annotated[tuple[Number, ...], Field(min_length=1)] | None = None
    """The values themselves."""
    file: str | None = None
    """In place of `values`: a measurement file."""
    order: Literal["random", "as-measured"] = "random"
    """The order "as-measured" replays them in their order, from a random start."""
    smooth: Annotated[
        Annotated[StrictBool, Tag(tag("flag"))] | Annotated[NonNegative, Tag(tag("number"))],
        Discriminator(lambda value: tag("flag" if isinstance(value, bool) else "number")),
    ] = False
    """Blur the values: true for Silverman's bandwidth, or the bandwidth itself."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.values is None) == (self.file is None):
            raise ValueError('needs either "values" or "file", and not both')
        if self.file is None and (stray := [k for k in Source.model_fields if getattr(self, k)]):
            raise ValueError(f'"{stray[0]}" goes with "file", not with "values"')
        return self

    def build(self, read: Reader) -> Distribution:
        values = read(self) if self.values is None else np.array(self.values)
        if self.smooth is not True:
            return Resampled.smoothed(values, float(self.smooth))
        sd = values.std()
        spread = min(sd, np.ptp(np.percentile(values, [25, 75])) / 1.34 or sd)
        return Resampled.smoothed(values, 0.9 * spread * len(values) ** -0.2)


def _in_any_order(table: DistributionTable) -> DistributionTable:
    if isinstance(table, Empirical) and table.order != "random":
        raise ValueError(f'order = "{table.order}" is for a whole size, not a time or a mode')
    return table


class Mixture(DistributionTable):
    """Several distributions at once, as from two spindles."""

    distribution: Literal["mixture"] = "mixture"
    of: Annotated[tuple["AnyDistribution", ...], Field(min_length=1)]
    """The distributions, each with a `weight`."""

    @model_validator(mode="after")
    def _weighted_and_shallow(self) -> Self:
        for number, mode in enumerate(self.of, 1):
            if mode.weight is None:
                raise ValueError(f'entry {number} of "of" needs a weight')
            _in_any_order(mode)
        if self._depth() > MAX_MIXTURE_DEPTH:
            raise ValueError(f"mixtures are nested too deep; the limit is {MAX_MIXTURE_DEPTH}")
        return self

    def _depth(self) -> int:
        return 1 + max((m._depth() for m in self.of if isinstance(m, Mixture)), default=0)

    def build(self, read: Reader) -> Distribution:
        weights = np.array([mode.weight for mode in self.of])
        return Mixed(tuple(mode.build(read) for mode in self.of), weights / weights.sum())


_TABLES = {
    table.model_fields["distribution"].default: table
    for table in (
        *(Normal, SkewNormal, Lognormal, Gamma, Exponential, Weibull, Uniform, Triangular),
        *(Mixture, Histogram, Empirical),
    )
}


def _family(value: Any) -> Any:
    return value.get("distribution") if isinstance(value, dict) else value.distribution


def _known_family(value: Any) -> Any:
    if not isinstance(value, dict | DistributionTable):
        raise ValueError('must be a table, such as { distribution = "normal", mean = 5, sd = 1 }')
    family = _family(value)
    if family is None:
        raise ValueError(f'needs the key "distribution": one of {", ".join(_TABLES)}')
    if not isinstance(family, str) or family not in _TABLES:
        raise ValueError(f'unknown distribution "{family}". {suggest(str(family), _TABLES)}')
    return value


def _unweighted(table: DistributionTable) -> DistributionTable:
    if table.weight is not None:
        raise ValueError('"weight" belongs only to the entries of a mixture')
    return table


_BRANCHES: Any = tuple(Annotated[table, Tag(tag(name))] for name, table in _TABLES.items())

if TYPE_CHECKING:
    AnyDistribution = DistributionTable
else:
    AnyDistribution = Annotated[
        Union[_BRANCHES],  # noqa: UP007 - the branches are only known at run time
        Discriminator(lambda value: tag(_family(value))),
        BeforeValidator(_known_family),
    ]

Size = Annotated[AnyDistribution, AfterValidator(_unweighted)]
Time = Annotated[
    Annotated[NonNegative, Tag(tag("number"))]
    | Annotated[Size, AfterValidator(_in_any_order), Tag(tag("table"))],
    Discriminator(lambda v: tag("table" if isinstance(v, dict | DistributionTable) else "number")),
]
