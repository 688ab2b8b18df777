"""The `[components.NAME]` tables: machined components, and the bought-in graded one."""

from collections import Counter
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from simulator.ceilings import MAX_BATCH, MAX_BINS, MAX_GRADES, MAX_MACHINES
from simulator.scenario.distributions import Size, Time
from simulator.scenario.fields import (
    Band,
    Coefficient,
    Count,
    Edges,
    NonNegative,
    Number,
    Positive,
    Table,
    Tolerance,
    UnitName,
    Whole,
    at_most,
    one_or_many,
    tag,
)

BinCount = Annotated[Count, at_most(MAX_BINS, "bins")]


class Stock(Table):
    """The parts on hand for `plan`: a count per bin, or files of readings."""

    counts: Annotated[tuple[Whole, ...], Field(min_length=1), at_most(MAX_BINS, "bins")] | None = (
        None
    )
    file: Annotated[tuple[str, ...], one_or_many, Field(min_length=1)] | None = None
    column: str | None = None
    id: str | None = None
    unit: UnitName | None = None
    sheet: str | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.counts is None) == (self.file is None):
            raise ValueError('needs either "counts" or "file", and not both')
        if self.counts is not None:
            if self.column or self.id or self.unit or self.sheet:
                raise ValueError('"column", "id", "unit" and "sheet" go with "file", not "counts"')
            if sum(self.counts) > MAX_BATCH:
                raise ValueError(f"holds {sum(self.counts):,} parts; the limit is {MAX_BATCH:,}")
        return self


class Breakdowns(Table):
    between: Time  # of working time
    repair: Time


class Drift(Table):
    per_part: Number
    reset_every: Count | None = None
    reset_time: Time = 0.0

    @model_validator(mode="after")
    def _reset_has_interval(self) -> Self:
        if self.reset_every is None and self.reset_time != 0:
            raise ValueError('"reset_time" needs "reset_every": the parts between tool changes')
        return self


class Gauge(Table):
    sd: NonNegative = 0.0
    bias: Number = 0.0
    resolution: NonNegative = 0.0


class Component(Table):
    """A machined component."""

    nominal: Number = 0.0
    tolerance: Tolerance
    coefficient: Coefficient = 1.0
    size: Size | None = None
    stock: Stock | None = None
    bins: BinCount | None = None
    edges: Edges | None = None
    cycle_time: Time = 10.0
    machines: Annotated[Count, at_most(MAX_MACHINES, "machines")] = 1
    breakdowns: Breakdowns | None = None
    drift: Drift | None = None
    gauge: Gauge | None = None
    bin_capacity: Count | None = None

    @model_validator(mode="after")
    def _edges_agree(self) -> Self:
        if self.edges is not None:
            bins = len(self.edges) - 1
            if bins > MAX_BINS:
                raise ValueError(f'"edges" make {bins} bins; the limit is {MAX_BINS}')
            if self.bins not in (None, bins):
                raise ValueError(f'"edges" make {bins} bins, but "bins" is {self.bins}. Give one')
        return self


class GradeSeries(Table):
    start: Number = Field(alias="from")
    to: Number
    step: Positive

    @model_validator(mode="after")
    def _whole_steps(self) -> Self:
        steps = (self.to - self.start) / self.step
        if steps < 0:
            raise ValueError(
                f'gives no grades: "to" ({self.to}) is less than "from" ({self.start})'
            )
        if steps + 1 > MAX_GRADES + 1e-6:
            raise ValueError(f"gives {steps + 1:,.0f} grades; the limit is {MAX_GRADES:,}")
        if abs(steps - round(steps)) > 1e-6:
            raise ValueError(f"steps of {self.step} from {self.start} do not end on {self.to}")
        return self

    def sizes(self) -> list[float]:
        start, step = Decimal(repr(self.start)), Decimal(repr(self.step))
        steps = round((self.to - self.start) / self.step)
        return [float(start + step * i) for i in range(steps + 1)]


def _distinct(grades: tuple[float, ...]) -> tuple[float, ...]:
    if not grades:
        raise ValueError("has no grades: list the sizes that can be bought")
    grade, times = Counter(grades).most_common(1)[0]
    if times > 1:
        raise ValueError(f"grade {grade} is repeated: list each grade once")
    return grades


GradeList = Annotated[tuple[Number, ...], AfterValidator(_distinct), at_most(MAX_GRADES, "grades")]


class GradedComponent(Table):
    """A bought-in component, always to hand in every grade."""

    grades: Annotated[
        Annotated[GradeList, Tag(tag("list"))] | Annotated[GradeSeries, Tag(tag("series"))],
        Discriminator(lambda v: tag("series" if isinstance(v, dict | GradeSeries) else "list")),
    ]
    tolerance: Band
    coefficient: Coefficient = 1.0
    select_by: Literal["bin", "reading"] = "bin"
    tie: Literal["up", "down"] = "up"
    service_level: Annotated[Number, Field(gt=0, le=1)] = 0.95

    def sizes(self) -> list[float]:
        """The grades, smallest first."""
        return self.grades.sizes() if isinstance(self.grades, GradeSeries) else sorted(self.grades)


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
