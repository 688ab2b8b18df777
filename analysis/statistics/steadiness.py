"""Whether stock grows in proportion to the run, and why.

Some stock is left at the end of any run. Between equally fast machines it wanders as a random walk,
which grows with the root of the run's length and favours no component. So growth counts as real
only if it is more than such a walk would give, and more than the parts in hand at any time.
"""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from analysis.statistics.intervals import mean_and_error, t_quantile
from simulator.arrays import Floats
from simulator.outcomes.records import STATES

if TYPE_CHECKING:
    from analysis.statistics.design_sample import Design

GROWING = ("wip", "flow_time", "in_process")  # the metrics that a pile takes up with it

# A component is made faster than its mates; or the stations are too slow; or its leftovers never
# mate; or it leads, and so many mates are purged from the pool that too few remain.
Cause = Literal["faster", "stations", "leftovers", "purges"]

_AT_THE_LIMIT = 0.97  # of what the stations can build
_UNEVEN = 0.95  # a stage that needs less of another's time than this is the quicker
_FALSE_ALARM = 0.001  # of calling a line of two equally fast components unsteady
_SPARE_PARTS = 5  # beside one for each machine and station, the growth that is no sign of anything


@dataclass(frozen=True)
class Pile:
    """Stock of one component that grows for one reason."""

    component: str
    per_hour: float
    cause: Cause
    bounded: bool  # its bins will fill some time after the run's end, and stop its machines


@dataclass(frozen=True)
class Pace:
    """Mean rates of a line's stages, in assemblies' worth an hour."""

    made: dict[str, float]  # good parts, by component
    scrapped: dict[str, float]
    matched: float | None
    station_limit: float | None

    @property
    def slowest(self) -> str:
        return min(self.made, key=self.made.__getitem__)


def pace(design: Design) -> Pace:
    """Of a design that has balances."""
    balances = design.balances
    made, scrapped = (
        {
            name: float(np.mean([getattr(own.flows[name], field) for own in balances]))
            / component.per_assembly
            for name, component in design.outline.components.items()
        }
        for field in ("made", "scrapped")
    )
    matched = [own.matched for own in balances if own.matched is not None]
    limit = balances[0].station_limit
    return Pace(made, scrapped, float(np.mean(matched)) if matched else None, limit)


def piles(design: Design) -> list[Pile]:
    """The fastest first. Only a run by duration can have any: a quantity is an order that ends."""
    if not design.balances:
        return []
    line = _Line(design)
    found = [pile for name in design.outline.components for pile in line.unmatched(name)]
    return sorted([*found, *line.queued()], key=lambda pile: -pile.per_hour)


def order_times(design: Design) -> tuple[str, str | None, float] | None:
    """For a run by quantity whose stages are uneven: the quickest component, the slowest one (None
    for the stations), and the share of the slowest's time that the quickest needs."""
    if design.balances or design.stops or not design.resources or design.lacking("batches"):
        return None
    busy: dict[str | None, float] = {
        name: 1 - machine_share(design, name, "idle") for name in design.outline.components
    }
    quickest = min(design.outline.components, key=busy.__getitem__)
    busy[None] = stations_working(design)
    slowest = max(busy, key=busy.__getitem__)
    if busy[quickest] >= _UNEVEN * busy[slowest]:
        return None
    return quickest, slowest, busy[quickest] / busy[slowest]


def machine_share(design: Design, component: str, state: str) -> float:
    """The mean share of time that a component's machines spend in one state."""
    own = [name.rpartition(" machine ")[0] == component for name in design.resources]
    return float(design.time_shares()[:, own, STATES.index(state)].mean()) if any(own) else 0.0


def stations_working(design: Design) -> float:
    """The mean share of time that the stations spend assembling."""
    own = [" machine " not in name for name in design.resources]
    return float(design.time_shares()[:, own, STATES.index("working")].mean())


class _Line:
    """Rates are in parts an hour, with a value for each replication."""

    def __init__(self, design: Design):
        self._design, self._balances = design, design.balances
        rates = pace(design)
        self._components, self._slowest = design.outline.components, rates.slowest
        self._hours = self._balances[0].hours
        # Slow stations fill the bins or the pool of the slowest component, and so set its pace.
        busy = (rates.matched or 0) >= _AT_THE_LIMIT * (rates.station_limit or math.inf)
        self._throttled = busy and self._held_back(self._slowest)

    def unmatched(self, name: str) -> list[Pile]:
        if self._held_back(name):
            return []
        each, bounded = self._components[name].per_assembly, self._bounded(name)
        unoffered, unmated = self._flow(name, "unoffered"), self._flow(name, "unmated")
        lead = self._sets(name) - self._sets(self._slowest)
        rates: defaultdict[Cause, float] = defaultdict(float)
        # The excess need not stay: it may be discarded.
        kept = min(float(lead.mean()) * each, float((unoffered + unmated).mean()))
        if self._gains(lead, name) and self._matters(kept / each):
            rates["stations" if self._throttled else "faster"] += kept
        rest = unoffered + unmated - np.maximum(lead, 0) * each
        if self._design.lacking("batches"):  # a part at a time
            if self._outgrows_a_walk(rest, name, walks=2):
                rates["stations" if self._throttled else "purges"] += float(rest.mean())
        elif self._outgrows_a_walk(unwanted := np.minimum(unmated, rest), name, self._marks(name)):
            rates["leftovers"] += float(unwanted.mean())
        return [Pile(name, rate, cause, bounded) for cause, rate in rates.items()]

    def queued(self) -> list[Pile]:
        """Matched parts that wait for a station."""
        limit = self._balances[0].station_limit
        matched = np.array([own.matched for own in self._balances if own.matched is not None])
        if limit is None or not len(matched) or self._held_back(self._slowest):
            return []
        if not self._gains(matched - limit, self._slowest):
            return []
        excess, bounded = float(matched.mean()) - limit, any(map(self._bounded, self._components))
        return [
            Pile(name, excess * own.per_assembly, "stations", bounded)
            for name, own in self._components.items()
        ]

    def _gains(self, lead: Floats, name: str) -> bool:
        """Whether one stage is really ahead of another. `lead` is in assemblies' worth an hour."""
        n, (mean, error) = len(lead), mean_and_error(lead)
        if not self._matters(mean):
            return False
        pairs = max(math.comb(len(self._components), 2), 1)
        if n > 1 and mean > t_quantile(n, _FALSE_ALARM / pairs) * error:
            return True
        # A few replications say little of their own scatter. Take it to be that of two Poisson
        # streams, and all the time lost to repairs to be luck.
        rate = float(self._sets(name).mean())
        down = max(machine_share(self._design, own, "down") for own in (name, self._slowest))
        chance = 3.3 * math.sqrt(2 * rate / self._hours) + rate * down / max(1 - down, 1e-9)
        return mean > max(chance / math.sqrt(n), 3.3 * error)

    def _outgrows_a_walk(self, growth: Floats, name: str, walks: int) -> bool:
        """With like distributions each of k marks walks, and n parts leave under √(nk) unmated.

        Sizes that wander take longer steps. Then the scatter of the replications tells: the sum of
        k walks' leftovers has a mean of about 1.3√k of its own sd.
        """
        n, (mean, error) = len(growth), mean_and_error(growth)
        independent = math.sqrt(walks * float(self._flow(name, "made").mean()) / self._hours)
        walk = max(independent * (1 + 1 / n), 1.5 * math.sqrt(walks * n) * error)
        return self._matters(mean) and mean > walk + 2 * error

    def _marks(self, name: str) -> int:
        edges = self._design.outline.edges
        return math.prod(len(edges[feature]) - 1 for feature in self._components[name].features)

    def _matters(self, rate: float) -> bool:
        return rate * self._hours > len(self._design.resources) + _SPARE_PARTS

    def _held_back(self, name: str) -> bool:
        """Whether its stock has reached a bound, and grows no more."""
        return self._bounded(name) and machine_share(self._design, name, "blocked") > 0

    def _bounded(self, name: str) -> bool:
        return self._balances[0].flows[name].bounded

    def _sets(self, name: str) -> Floats:
        return self._flow(name, "made") / self._components[name].per_assembly

    def _flow(self, name: str, field: str) -> Floats:
        return np.array([getattr(own.flows[name], field) for own in self._balances])
