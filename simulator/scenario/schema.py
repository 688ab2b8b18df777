"""The scenario as a whole, and its tables other than the components."""

from collections.abc import Iterator, Mapping
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from simulator.ceilings import (
    MAX_BATCH,
    MAX_COMPONENTS,
    MAX_FITS,
    MAX_PARTS,
    MAX_POOL,
    MAX_REPLICATIONS,
)
from simulator.errors import suggest
from simulator.matching.batch import GaSettings, OnMiss, Settings
from simulator.outcomes.metrics import unknown_metric
from simulator.product.binning import RULES
from simulator.product.fit import ONLY_FIT
from simulator.scenario import keys, messages
from simulator.scenario.components import AnyComponent, Component
from simulator.scenario.features import BinCount
from simulator.scenario.fields import (
    Count,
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
from simulator.scenario.fits import Assembly, Fit, Specification, check_fits
from simulator.scenario.graded import GradedComponent

Replications = Annotated[Count, at_most(MAX_REPLICATIONS, "replications")]


def _one_of(known: Mapping[str, Any], what: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f'unknown {what} "{name}". {suggest(name, known)}')
        return name

    return AfterValidator(check)


def _known_metric(key: str) -> str:
    if fault := unknown_metric(key):
        raise ValueError(fault)
    return key


MetricName = Annotated[str, AfterValidator(_known_metric)]


class Binning(Table):
    """How sizes are divided into bins."""

    rule: Annotated[str, _one_of(RULES, "rule")] = "equal-width"
    """Where the edges between bins go."""
    bins: BinCount = 6
    """How many bins a size has, unless it has `bins` or `edges` of its own."""


class Ga(Table):
    """The genetic algorithm's settings."""

    population: Annotated[Count, Field(ge=2, le=10_000)] = GaSettings.population
    """Candidates in each generation."""
    crossover: Share = GaSettings.crossover
    """The chance that two candidates are crossed."""
    mutation: Share = GaSettings.mutation
    """The chance of a random change."""
    pressure: NonNegative = GaSettings.pressure
    """How strongly a narrower range is favoured, per µm."""
    patience: Annotated[Count, Field(le=1_000_000)] = GaSettings.patience
    """Generations without a gain, after which the search ends."""


class Matching(Table):
    """How parts are mated."""

    method: str = "multistage-ga"  # checked when used, since a user may register theirs later
    """The matching method."""
    batch_size: Annotated[Count, at_most(MAX_BATCH, "parts in a batch")] = 1000
    """Match once every component has new parts for this many assemblies."""
    max_wait: NonNegative | None = None
    """Or match once the oldest new part has waited this long, in seconds."""
    leftovers: Literal["keep", "discard"] = "keep"
    """Whether parts that a method leaves join the next batch."""
    on_deadlock: Literal["purge", "stop"] = "purge"
    """Whether to purge parts or to stop when full bins jam the line."""
    ga: Ga = Ga()
    """The genetic algorithm's settings."""
    select_by: Literal["bin", "reading"] = "bin"
    """Whether `max-yield` and the part-at-a-time methods go by bins or by readings."""
    allow_surplus: Annotated[Number, Field(ge=0, lt=1)] = Settings.allow_surplus
    """The share of a batch that `exact` may leave unbuilt for a narrower range."""
    lead: str | None = None
    """The component that is served a part at a time. Default: the first machined one."""
    pool: Annotated[Count, at_most(MAX_POOL, "parts in a pool")] = Settings.pool
    """Parts of each other component that the station holds for the lead part."""
    on_miss: OnMiss = Settings.on_miss
    """With no mate within limits: build anyway, skip the lead part, or purge the oldest mate."""


class Precision(Table):
    """Replicate until an estimate is precise enough."""

    metric: MetricName = "range"
    """The metric whose interval is watched."""
    relative: Positive = 0.02
    """How far the interval may reach to either side, as a share of the mean."""
    max_replications: Replications = 1000
    """Stop here, precise enough or not."""


class Run(Table):
    """How long to simulate, and how often."""

    quantity: Annotated[Count, at_most(MAX_PARTS, "parts")] | None = None
    """Assemblies' worth of good parts to make. Default: 1000."""
    duration: Positive | None = None
    """In place of `quantity`: the seconds to simulate, with the warm-up."""
    warmup: NonNegative = 0.0
    """The first seconds of `duration`, which are not counted."""
    replications: Replications = 30
    """Independent runs; with `precision`, the least number."""
    precision: Precision | None = None
    """Replicate until an estimate is precise enough."""
    seed: Whole = 1
    """The same seed gives the same results."""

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
    """What makes up the cost of a good assembly."""

    scrap: NonNegative = 0.0
    """For each part that reads outside tolerance."""
    surplus: NonNegative = 0.0
    """For each good part that is left over."""
    reject: NonNegative = 0.0
    """For each assembly outside its limits."""
    bin_per_hour: NonNegative = 0.0
    """For each bin and hour."""
    holding_per_hour: NonNegative = 0.0
    """For each good part in the line, and hour."""


class Compare(Table):
    """A study saved with its scenario."""

    vary: Annotated[dict[str, tuple[Any, ...]], BeforeValidator(keys.flatten)] = Field(default={})
    """Dotted keys and the values to try: { "binning.bins" = [4, 6, 8] }."""
    best: MetricName | None = None
    """The metric by which to pick the best design."""
    require: Annotated[tuple[str, ...], one_or_many] = ()
    """Bounds that the best design must meet: ["no surplus", "yield >= 0.999"]."""


class Scenario(Table):
    """A product, its line and how to run it. Lengths are in `unit`, and times in seconds."""

    name: str = "scenario"
    """What reports call it. Default: the file's name."""
    unit: UnitName
    """The unit of every length in the file: "mm", "um" or "in"."""
    components: Annotated[dict[str, AnyComponent], at_most(MAX_COMPONENTS, "components")]
    """The kinds of part in an assembly, by name."""
    fits: Annotated[dict[str, Fit], Field(min_length=1), at_most(MAX_FITS, "fits")] | None = None
    """Several stack-ups, by name. Without it, the coefficients and [assembly] make one."""
    assembly: Assembly = Assembly()
    """The stations; and, without [fits], what the stack-up should come to."""
    binning: Binning = Binning()
    """How sizes are divided into bins."""
    matching: Matching = Matching()
    """How parts are mated."""
    run: Run = Run()
    """How long to simulate, and how often."""
    costs: Costs | None = None
    """What makes up the cost of a good assembly."""
    compare: Compare | None = None
    """A study for `binmate compare`."""

    _path: Path | None = PrivateAttr(None)
    _label: str | None = PrivateAttr(None)
    _notes: tuple[str, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _makes_an_assembly(self) -> Self:
        if sum(component.per_assembly for component in self.components.values()) < 2:
            raise ValueError(
                f"an assembly needs two or more components, not {len(self.components)}"
            )
        for what, names in (("components", self.components), ("fits", self.fits or ())):
            if not all(name.strip() for name in names):
                raise ValueError(f"every one of the {what} needs a name")
        self._check_where_fits_are_given()
        check_fits(self.all_fits, self.components, named=self.fits is not None)
        if (lead := self.matching.lead) is not None and lead not in self.machined:
            raise ValueError(
                f'matching.lead: no machined component is named "{lead}". '
                f"{suggest(lead, self.machined)}"
            )
        return self

    def _check_where_fits_are_given(self) -> None:
        if self.fits is None:
            for name in (name for name, own in self.machined.items() if own.features):
                raise ValueError(
                    f"components.{keys.quote(name)}.features: needs [fits.NAME] tables, whose "
                    "terms say which feature mates with which"
                )
            return
        for table, key, path in self._keys_of_the_only_fit():
            if key in table.model_fields_set and getattr(table, key) is not None:
                home = "the fits' terms" if key == "coefficient" else f"fits.NAME.{key}"
                dotted = ".".join(map(keys.quote, (*path, key)))
                raise ValueError(f"{dotted}: cannot be used with [fits]. Move it to {home}")

    def _keys_of_the_only_fit(self) -> Iterator[tuple[Table, str, tuple[str, ...]]]:
        """The keys that `[fits]` takes the place of, each with its table and that table's path."""
        for name, component in self.components.items():
            yield component, "coefficient", ("components", name)
        for key in Specification.model_fields:
            yield self.assembly, key, ("assembly",)

    @property
    def machined(self) -> dict[str, Component]:
        return {name: c for name, c in self.components.items() if isinstance(c, Component)}

    @property
    def graded(self) -> tuple[str, GradedComponent] | None:
        """The first graded component with its name, if there is any."""
        pairs = self.components.items()
        return next(((name, c) for name, c in pairs if isinstance(c, GradedComponent)), None)

    @property
    def all_fits(self) -> dict[str, Fit]:
        """`fits`; or else the one fit that the coefficients and `assembly` describe."""
        if self.fits is not None:
            return self.fits
        terms = {name: component.coefficient for name, component in self.components.items()}
        specification = self.assembly.model_dump(include=set(Specification.model_fields))
        return {ONLY_FIT: Fit(terms=terms, **specification)}

    @property
    def path(self) -> Path | None:
        """The file it was loaded from. Its data files are looked for beside that."""
        return self._path

    @property
    def label(self) -> str:
        """What messages call it."""
        return self._label or self.name

    @property
    def notes(self) -> tuple[str, ...]:
        """What had to be guessed in reading its file."""
        return self._notes

    def to_dict(self) -> dict[str, Any]:
        """Every key with its value, defaults included, as a TOML file would hold them."""
        return self._data(only_fit_defaults=self.fits is None)

    def with_settings(self, settings: Mapping[str, Any]) -> "Scenario":
        """A copy with other values for some dotted keys, as `--set` gives them."""
        data = self._data(only_fit_defaults=False)  # the settings may bring [fits]
        keys.apply(data, settings)
        return build(data, self._path, self.label, self._notes)

    def _data(self, only_fit_defaults: bool) -> dict[str, Any]:
        data = dict(keys.plain(self.model_dump(by_alias=True, exclude_none=True)))
        for name in (name for name, own in self.machined.items() if own.features):
            del data["components"][name]["nominal"]
        for table, key, path in () if only_fit_defaults else self._keys_of_the_only_fit():
            if key not in table.model_fields_set:
                reduce(getitem, path, data).pop(key, None)
        return data


def build(data: dict[str, Any], path: Path | None, label: str, notes: tuple[str, ...]) -> Scenario:
    """Validate a scenario's data. Any fault is an InputError that begins with `label`."""
    with messages.explained(label):
        scenario = Scenario.model_validate(data)
    scenario._path, scenario._label, scenario._notes = path, label, notes
    return scenario
