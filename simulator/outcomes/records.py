"""The plain data that the simulator returns, and that result folders store.

Lengths are in the scenario's unit, and bins are numbered from 1. These classes are the stored
format: a change that old folders cannot satisfy needs a new format version and a migration.
"""

from pydantic import BaseModel, ConfigDict, NonNegativeInt, PositiveFloat, PositiveInt

from simulator.units import Unit

STATES = ("working", "blocked", "down", "idle")


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class GroupRecord(Record):
    bins: list[PositiveInt]
    count: PositiveInt
    stage: PositiveInt | None = None
    lower: float
    upper: float
    grade: float | None = None


class Histogram(Record):
    """Cell i covers [origin + i × width, origin + (i + 1) × width). Empty cells are left out."""

    origin: float
    width: PositiveFloat
    cells: list[int]
    counts: list[NonNegativeInt]


class GradeOutline(Record):
    name: str
    sizes: list[float]
    select_by: str
    service_level: float
    chart: list[GroupRecord] | None  # every combination of one or two components' bins


class Outline(Record):
    """What is fixed before any part is matched."""

    unit: Unit
    method: str
    binned: bool
    edges: dict[str, list[float]]
    limits: tuple[float | None, float | None] | None  # None on a side without a limit
    target: float | None
    worst_case_range: float  # the guaranteed range of interchangeable assembly
    grades: GradeOutline | None
    notes: list[str]


class Snapshot(Record):
    """A closer look at one replication, for the figures."""

    readings: dict[str, Histogram]
    groups: list[GroupRecord]  # of the first batch; none if there are too many to show
    stock_times: list[float]
    stock: dict[str, list[list[int]]]  # per component: times × bins


class GradeUse(Record):
    demand: list[NonNegativeInt]  # per grade
    # For each grade, how many whole batches asked for each number of it.
    per_batch: list[dict[int, int]]


class Detail(Record):
    """What a replication yields besides its metrics."""

    time_shares: dict[str, list[float]]  # per machine and station, in the order of STATES
    stackups: Histogram
    interchangeable: Histogram
    grade_use: GradeUse | None = None
    stopped: str | None = None  # why the line stopped early
    snapshot: Snapshot | None = None


class Outcome(Record):
    metrics: dict[str, float | None]
    detail: Detail


class PlanRecord(Record):
    """A plan for the stock on hand. The lists of single parts are kept beside it."""

    groups: list[GroupRecord]
    counts: dict[str, list[NonNegativeInt]]  # good parts per bin
    scrapped: dict[str, NonNegativeInt]
    proven_optimal: bool
    # No plan of as many assemblies has a narrower range: guaranteed if binned, else of readings.
    lower_bound: float | None
    bound_is_optimum: bool  # some plan reaches the bound
    last_stage_share: float | None
    solve_seconds: float
    # The rest needs readings, or grades.
    readings: dict[str, Histogram]
    metrics: dict[str, float | None]
    stackups: Histogram | None
    interchangeable: Histogram | None
    grade_demand: list[NonNegativeInt] | None
