"""The keys that describe one size of a part: its tolerance, its bins, its process and its gauge."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from simulator.ceilings import MAX_BATCH, MAX_BINS
from simulator.scenario.distributions import Size, Time
from simulator.scenario.fields import (
    Count,
    Edges,
    NonNegative,
    Number,
    Table,
    Tolerance,
    Whole,
    at_most,
)
from simulator.scenario.sources import Where
from simulator.scenario.wander import Wander

BinCount = Annotated[Count, at_most(MAX_BINS, "bins")]


class Drift(Table):
    per_part: Number
    reset_every: Count | None = None
    reset_time: Time = 0.0
    start: Literal["random", "new"] = "random"  # the age of a tool when the run begins

    @model_validator(mode="after")
    def _reset_has_interval(self) -> Self:
        if self.reset_every is None and self.reset_time != 0:
            raise ValueError('"reset_time" needs "reset_every": the parts between tool changes')
        return self


class Steer(Table):
    """Each rule takes the keys that apply to it, so that a comparison can vary the rule alone."""

    rule: Literal["centre", "alternate", "to-suit"]
    # At a gain of 2 the corrections swing ever wider.
    gain: Annotated[Number, Field(ge=0, lt=2)] = 0.2
    delay: Annotated[Whole, at_most(MAX_BATCH, "parts of delay")] = 0
    target: Number | None = None
    offsets: Annotated[tuple[Number, ...], Field(min_length=1)] | None = None
    every: Count = 1

    @model_validator(mode="after")
    def _has_offsets(self) -> Self:
        if self.rule == "alternate" and self.offsets is None:
            raise ValueError('"alternate" needs "offsets", as in offsets = [-2.5, 2.5]')
        return self


class Gauge(Table):
    sd: NonNegative = 0.0
    bias: Number = 0.0
    resolution: NonNegative = 0.0


class Sized(Table):
    """What a feature has, and so also a component of one size."""

    nominal: Number = 0.0
    tolerance: Tolerance | None = None
    size: Size | None = None
    bins: BinCount | None = None
    edges: Edges | None = None
    drift: Drift | None = None
    wander: Wander | None = None
    steer: Steer | None = None
    gauge: Gauge | None = None

    @model_validator(mode="after")
    def _edges_agree(self) -> Self:
        if self.edges is not None:
            bins = len(self.edges) - 1
            if bins > MAX_BINS:
                raise ValueError(f'"edges" make {bins} bins; the limit is {MAX_BINS}')
            if self.bins not in (None, bins):
                raise ValueError(f'"edges" make {bins} bins, but "bins" is {self.bins}. Give one')
        return self


class Feature(Sized):
    """One of several sizes of a part."""

    tolerance: Tolerance
    # Where it is in the stock's file: by default, in the column of its own name.
    column: str | None = None
    where: Where | None = None
