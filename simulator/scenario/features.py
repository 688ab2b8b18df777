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
    """Tool wear, on each machine."""

    per_part: Number
    """What is added to each next size."""
    reset_every: Count | None = None
    """Parts between tool changes. Default: the tool is never changed."""
    reset_time: Time = 0.0
    """Seconds that a tool change takes."""
    start: Literal["random", "new"] = "random"
    """The age of a tool when the run begins."""

    @model_validator(mode="after")
    def _reset_has_interval(self) -> Self:
        if self.reset_every is None and self.reset_time != 0:
            raise ValueError('"reset_time" needs "reset_every": the parts between tool changes')
        return self


class Steer(Table):
    """Each rule takes the keys that apply to it, so that a comparison can vary the rule alone."""

    rule: Literal["centre", "alternate", "to-suit"]
    """By readings ("centre"), at several sizes in turn ("alternate"), or at a mate ("to-suit")."""
    # At a gain of 2 the corrections swing ever wider.
    gain: Annotated[Number, Field(ge=0, lt=2)] = 0.2
    """For "centre": the share of each reading's error that is corrected."""
    delay: Annotated[Whole, at_most(MAX_BATCH, "parts of delay")] = 0
    """For "centre": parts that are made before a correction takes hold."""
    target: Number | None = None
    """For "centre": the size to aim at. Default: the middle of the tolerance."""
    offsets: Annotated[tuple[Number, ...], Field(min_length=1)] | None = None
    """For "alternate": what is added to the aim, in turn."""
    every: Count = 1
    """For "alternate": parts made at each offset."""

    @model_validator(mode="after")
    def _has_offsets(self) -> Self:
        if self.rule == "alternate" and self.offsets is None:
            raise ValueError('"alternate" needs "offsets", as in offsets = [-2.5, 2.5]')
        return self


class Gauge(Table):
    """reading = size + bias + normal noise, rounded to the resolution."""

    sd: NonNegative = 0.0
    """The standard deviation of repeated readings of one part."""
    bias: Number = 0.0
    """What the gauge adds to every reading."""
    resolution: NonNegative = 0.0
    """The step in which it reads; 0 for no rounding."""


class Sized(Table):
    """What a feature has, and so also a component of one size."""

    nominal: Number = 0.0
    """The size on the drawing. Leave it out to work in deviations."""
    tolerance: Tolerance | None = None
    """[lower, upper], as deviations from nominal."""
    size: Size | None = None
    """The distribution of true sizes, which `run` and `compare` need."""
    bins: BinCount | None = None
    """Its own number of bins, in place of binning.bins."""
    edges: Edges | None = None
    """Its own bin limits, as sizes, from one tolerance limit to the other."""
    drift: Drift | None = None
    """Tool wear, on each machine."""
    wander: Wander | None = None
    """Sizes that stay near those just made."""
    steer: Steer | None = None
    """How each machine's aim is corrected."""
    gauge: Gauge | None = None
    """The error of measuring."""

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
    column: str | None = None
    """Its column in the stock's file. Default: the feature's name."""
    where: Where | None = None
    """Or its rows in that file: { feature = "bore" }."""
