"""The plain data that the simulator returns, and that result folders store.

Lengths are in the scenario's unit, and bins are numbered from 1. These classes are the stored
format: a change that old folders cannot satisfy needs a new format version and a migration.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict, NonNegativeInt, PositiveFloat, PositiveInt

from simulator.units import Unit

STATES = ("working", "blocked", "down", "idle")

Metrics = dict[str, float | None]  # keyed as `metrics.metric_keys` says


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class GroupRecord(Record):
    bins: list[PositiveInt]  # in the order of `Outline.dimensions`
    count: PositiveInt
    stage: PositiveInt | None = None
    # These three are in the order of `Outline.fits`.
    lower: list[float]
    upper: list[float]
    grade: list[float | None]


class Histogram(Record):
    """Cell i covers [origin + i × width, origin + (i + 1) × width). Empty cells are left out."""

    origin: float
    width: PositiveFloat
    cells: list[int]
    counts: list[NonNegativeInt]


class Spread(Record):
    """One fit's stack-ups, and those of the same parts as they come."""

    stackups: Histogram
    interchangeable: Histogram


class ChartCell(Record):
    bins: list[PositiveInt]  # in the order of `FitOutline.terms`
    lower: float
    upper: float
    grade: float


class GradeOutline(Record):
    name: str  # with its position, if it has one
    sizes: list[float]
    select_by: str
    service_level: float
    chart: list[ChartCell] | None  # every combination of the bins of one or two terms
    parts: PositiveInt = 1  # that an assembly takes, all of one grade


class FitOutline(Record):
    name: str
    terms: list[str]  # its machined dimensions
    limits: tuple[float | None, float | None] | None  # None on a side without a limit
    target: float | None
    worst_case_range: float  # the guaranteed range of interchangeable assembly
    yardstick: float  # what its range is divided by to give its share
    grades: GradeOutline | None


class ComponentOutline(Record):
    features: list[str]  # keys of `Outline.edges`. Its marks run through the last one fastest
    per_assembly: PositiveInt


class Outline(Record):
    """What is fixed before any part is matched."""

    unit: Unit
    method: str
    binned: bool
    components: dict[str, ComponentOutline]  # the machined ones
    edges: dict[str, list[float]]  # by feature: "cylinder", "piston.skirt"
    dimensions: dict[str, str]  # an assembly's sizes, as "piston.2.skirt", each with its feature
    fits: list[FitOutline]
    notes: list[str]  # what was read, and small warnings
    cautions: list[str] = []  # reasons to doubt the figures, which belong among the findings
    allow_surplus: float = 0.0  # the share of a batch that the method may choose to leave unbuilt
    misreads: bool = False  # some gauge errs


class Aim(Record):
    """Where one steered machine was aimed, as an offset from where it would be without steering."""

    times: list[float]
    offsets: list[float]


class Crew(Record):
    """One component's machines, or the stations."""

    states: list[NonNegativeInt]  # of the first few, as places in STATES
    counts: list[NonNegativeInt]  # of all, in each state


class RackFrame(Record):
    machines: Crew
    columns: list[NonNegativeInt]  # parts in the bins: see `RackOutline.marks_per_column`
    new: NonNegativeInt  # of those, the parts that no batch has been offered yet
    made: NonNegativeInt
    scrapped: NonNegativeInt
    surplus: NonNegativeInt  # discarded or purged


class Frame(Record):
    """The line at one moment. Counts run from time 0."""

    time: float
    close_up: bool  # it follows closely on the frame before; otherwise much may lie between them
    racks: list[RackFrame]  # in the order of `Outline.components`
    stations: Crew
    matches: NonNegativeInt  # batches, if the line matches in batches
    queue: NonNegativeInt  # assemblies that are matched, and wait for a station
    assembled: NonNegativeInt
    deadlocks: NonNegativeInt
    latest: list[NonNegativeInt]  # the marks of the last assembly built, position by position
    # These two leave the warm-up out, as every result does.
    bars: list[list[NonNegativeInt]]  # each fit's histogram
    good: list[NonNegativeInt]  # within the limits of each fit, and then of all


class RackOutline(Record):
    capacity: PositiveInt | None  # of one bin
    marks_per_column: PositiveInt  # 1, or with many marks, all that share the first feature's bin


class BarAxis(Record):
    """Where a histogram's bars lie. The outermost two also hold all that is beyond them."""

    start: float
    width: PositiveFloat


class Replay(Record):
    """Frames of the first replication, for the report to play."""

    matching: Literal["batch", "pool", "to-suit"]
    size: PositiveInt  # of a batch or a pool, in assemblies' worth
    lead: NonNegativeInt  # the component that has no pool, if the others have
    warmup: float
    racks: list[RackOutline]
    axes: list[BarAxis]  # in the order of `Outline.fits`
    frames: list[Frame]
    first_deadlock: NonNegativeInt | None  # its place among the frames


class Snapshot(Record):
    """A closer look at one replication, for the figures."""

    readings: dict[str, Histogram]  # by feature
    marks: dict[str, list[NonNegativeInt]] = {}  # of a like sample: by component, parts per mark
    groups: list[GroupRecord]  # of the first batch; none if there are too many to show
    stock_times: list[float]
    stock: dict[str, list[list[int]]]  # per component: times × bins of its first feature
    aims: dict[str, Aim] = {}  # by feature
    replay: Replay | None = None  # only `run` records one


class GradeUse(Record):
    demand: list[NonNegativeInt]  # assemblies that took each grade
    # For each grade, how many whole batches asked for each number of it.
    per_batch: list[dict[int, int]]


class Batching(Record):
    """The batches of the counted time, and why some were not full."""

    wanted: PositiveInt  # matching.batch_size
    mean_size: float  # in assemblies' worth of new parts
    by_max_wait: NonNegativeInt
    by_full_bins: NonNegativeInt


class Flow(Record):
    """One component's good parts in the counted time, in parts an hour."""

    made: float
    unoffered: float  # the growth of those that are made, but that no batch or pool can take
    unmated: float  # the growth of the kept leftovers
    bounded: bool  # full bins or a full pool stop its machines
    scrapped: float = 0.0  # besides the good ones


class Balance(Record):
    """Whether the stages of a line keep up with each other. Only a run by duration has one."""

    hours: PositiveFloat  # counted
    flows: dict[str, Flow]
    matched: float | None  # assemblies an hour; None if no batch was matched
    station_limit: float | None  # the most assemblies an hour; None if assembling takes no time


class Detail(Record):
    """What a replication yields besides its metrics."""

    time_shares: dict[str, list[float]]  # per machine and station, in the order of STATES
    spreads: list[Spread]  # in the order of `Outline.fits`, as is `grade_use`
    grade_use: list[GradeUse | None]
    stopped: str | None = None  # why the line stopped early
    batching: Batching | None = None
    balance: Balance | None = None
    under_exact: Metrics | None = None  # for a GA: the same replication with the method "exact"
    snapshot: Snapshot | None = None


class Outcome(Record):
    metrics: Metrics
    detail: Detail


class FrontierStep(Record):
    """The most assemblies that can be built within a worst share."""

    assemblies: PositiveInt
    worst_share: float


class PlanRecord(Record):
    """A plan for the stock on hand. The lists of single parts are kept beside it."""

    groups: list[GroupRecord]
    counts: dict[str, list[NonNegativeInt]]  # by component: good parts per mark
    scrapped: dict[str, NonNegativeInt]
    proven_optimal: bool
    # No plan of as many assemblies has a lower worst share: guaranteed if binned, else of readings.
    share_bound: float | None
    bound_is_optimum: bool  # some plan reaches the bound
    last_stage_share: float | None
    solve_seconds: float
    # With parts to spare, limits come first. The bound then holds only among the plans that have no
    # more assemblies outside the limits.
    limits_first: bool = False
    # The worst share that the method "exact" gives, when it builds all that the stock allows.
    share_under_exact: float | None = None
    frontier: list[FrontierStep] = []  # most assemblies first
    true_yield: float | None = None  # an estimate that allows for gauge error, where there is any
    # The rest needs readings, or grades.
    readings: dict[str, Histogram]  # by feature
    metrics: Metrics
    spreads: list[Spread] | None  # in the order of `Outline.fits`, as is `grade_demand`
    grade_demand: list[list[NonNegativeInt] | None]
