"""The scenario as a whole, and its tables other than the components."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from simulator.ceilings import MAX_BATCH, MAX_COMPONENTS, MAX_MACHINES, MAX_PARTS, MAX_REPLICATIONS
from simulator.errors import suggest
from simulator.matching.batch import GaSettings
from simulator.outcomes.metrics import METRICS
from simulator.product.binning import RULES
from simulator.scenario import keys, messages
from simulator.scenario.components import AnyComponent, BinCount, Component, GradedComponent
from simulator.scenario.distributions import Time
from simulator.scenario.fields import (
    Count,
    Limits,
    NonNegative,
    Number,
    Positive,
    Share,
    Table,
    UnitName,
    Whole,
    at_most,
    one_or_many,
)

Replications = Annotated[Count, at_most(MAX_REPLICATIONS, "replications")]


def _one_of(known: Mapping[str, Any], what: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f'unknown {what} "{name}". {suggest(name, known)}')
        return name

    return AfterValidator(check)


MetricName = Annotated[str, _one_of(METRICS, "metric")]


class Assembly(Table):
    offset: Number = 0.0
    limits: Limits | None = None
    target: Number | None = None
    stations: Annotated[Count, at_most(MAX_MACHINES, "stations")] = 1
    cycle_time: Time = 0.0

    @model_validator(mode="after")
    def _sensible_limits(self) -> Self:
        if self.limits is not None:
            if all(map(math.isinf, self.limits)):
                raise ValueError('both "limits" are infinite: give one, or leave the key out')
            if self.target is not None and not self.limits[0] <= self.target <= self.limits[1]:
                raise ValueError(
                    f"target {self.target} lies outside the limits {list(self.limits)}"
                )
        return self

    @property
    def aim(self) -> float | None:
        """The target; by default the middle of two finite limits."""
        if self.target is None and self.limits and all(map(math.isfinite, self.limits)):
            return sum(self.limits) / 2
        return self.target


class Binning(Table):
    rule: Annotated[str, _one_of(RULES, "rule")] = "equal-width"
    bins: BinCount = 6


class Ga(Table):
    population: Annotated[Count, Field(ge=2, le=10_000)] = GaSettings.population
    crossover: Share = GaSettings.crossover
    mutation: Share = GaSettings.mutation
    pressure: NonNegative = GaSettings.pressure
    patience: Annotated[Count, Field(le=1_000_000)] = GaSettings.patience


class Matching(Table):
    method: str = "multistage-ga"  # checked when used, since a user may register theirs later
    batch_size: Annotated[Count, at_most(MAX_BATCH, "parts in a batch")] = 1000
    max_wait: NonNegative | None = None
    leftovers: Literal["keep", "discard"] = "keep"
    on_deadlock: Literal["purge", "stop"] = "purge"
    ga: Ga = Ga()


class Precision(Table):
    metric: MetricName = "range"
    relative: Positive = 0.02
    max_replications: Replications = 1000


class Run(Table):
    quantity: Annotated[Count, at_most(MAX_PARTS, "parts")] | None = None
    duration: Positive | None = None
    warmup: NonNegative = 0.0
    replications: Replications = 30
    precision: Precision | None = None
    seed: Whole = 1

    @model_validator(mode="before")
    @classmethod
    def _default_quantity(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("quantity") is None and data.get("duration") is None:
            return {**data, "quantity": 1000}
        return data

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if self.duration is None:
            if self.warmup:
                raise ValueError('"warmup" needs "duration": a run by quantity counts every part')
        elif self.quantity is not None:
            raise ValueError('give "quantity" or "duration", not both')
        elif self.warmup >= self.duration:
            raise ValueError(
                f"warmup ({self.warmup:g} s) must be shorter than duration ({self.duration:g} s), "
                "which includes it"
            )
        return self


class Costs(Table):
    scrap: NonNegative = 0.0
    surplus: NonNegative = 0.0
    reject: NonNegative = 0.0
    bin_per_hour: NonNegative = 0.0
    holding_per_hour: NonNegative = 0.0  # per part


class Compare(Table):
    """A study saved with its scenario."""

    vary: Annotated[dict[str, tuple[Any, ...]], BeforeValidator(keys.flatten)] = Field(default={})
    best: MetricName | None = None
    require: Annotated[tuple[str, ...], one_or_many] = ()


class Scenario(Table):
    """A product, its line and how to run it. Lengths are in `unit`, and times in seconds."""

    name: str = "scenario"
    unit: UnitName
    components: Annotated[dict[str, AnyComponent], at_most(MAX_COMPONENTS, "components")]
    assembly: Assembly = Assembly()
    binning: Binning = Binning()
    matching: Matching = Matching()
    run: Run = Run()
    costs: Costs | None = None
    compare: Compare | None = None

    _path: Path | None = PrivateAttr(None)
    _label: str | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _makes_an_assembly(self) -> Self:
        if len(self.components) < 2:
            raise ValueError(
                f"an assembly needs two or more components, not {len(self.components)}"
            )
        if not all(name.strip() for name in self.components):
            raise ValueError("every one of the components needs a name")
        graded = [name for name in self.components if name not in self.machined]
        if len(graded) > 1:
            raise ValueError(
                f"at most one component may have grades, but these do: {', '.join(graded)}"
            )
        if graded and self.assembly.aim is None:
            raise ValueError(
                f'the grades of "{graded[0]}" are chosen to come nearest a target. '
                "Set assembly.target, or two finite assembly.limits"
            )
        return self

    @property
    def machined(self) -> dict[str, Component]:
        return {name: c for name, c in self.components.items() if isinstance(c, Component)}

    @property
    def graded(self) -> tuple[str, GradedComponent] | None:
        found = ((n, c) for n, c in self.components.items() if isinstance(c, GradedComponent))
        return next(found, None)

    @property
    def path(self) -> Path | None:
        """The file it was loaded from. Its data files are looked for beside that."""
        return self._path

    @property
    def label(self) -> str:
        """What messages call it."""
        return self._label or self.name

    def to_dict(self) -> dict[str, Any]:
        """Every key with its value, defaults included, as a TOML file would hold them."""
        return dict(keys.plain(self.model_dump(by_alias=True, exclude_none=True)))

    def with_settings(self, settings: Mapping[str, Any]) -> "Scenario":
        """A copy with other values for some dotted keys, as `--set` gives them."""
        data = self.to_dict()
        keys.apply(data, settings)
        return build(data, self._path, self.label)


def build(data: dict[str, Any], path: Path | None, label: str) -> Scenario:
    """Validate a scenario's data. Any fault is an InputError that begins with `label`."""
    with messages.explained(label):
        scenario = Scenario.model_validate(data)
    scenario._path, scenario._label = path, label
    return scenario
