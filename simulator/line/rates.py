"""Rates that do not depend on how whole batches fall in the counted time.

Assemblies come in lumps, so a count of them over a window jumps by a batch as the window shifts.
Parts come one by one. So the rate of assemblies is the rate at which sets of parts arrive, times the
share of them that matching turns into assemblies, and no more than the stations can build.
"""

import math
from typing import NamedTuple

from simulator.line.clock import HOUR
from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.outcomes.records import Balance, Flow


class Level(NamedTuple):
    """A rack's running counts at one time."""

    arrived: int
    dealt: int
    leftovers: int

    @classmethod
    def of(cls, rack: Rack) -> "Level":
        return cls(rack.dealt + len(rack.new), rack.dealt, rack.leftovers)


def balance(
    model: LineModel, racks: list[Rack], opening: list[Level], matched: int, time: float
) -> Balance:
    """`opening` has the racks at the end of the warm-up; since then, `matched` assemblies were."""
    hours = time / HOUR
    changes = [
        Level(*(now - then for now, then in zip(Level.of(rack), before, strict=True)))
        for rack, before in zip(racks, opening, strict=True)
    ]
    each = [rack.component.per_assembly for rack in racks]
    arrived = min(own.arrived / n for own, n in zip(changes, each, strict=True))
    dealt = min(own.dealt / n for own, n in zip(changes, each, strict=True))
    flows = {
        rack.name: Flow(
            made=own.arrived / hours,
            unoffered=(own.arrived - own.dealt - n * (arrived - dealt) * _batched(model)) / hours,
            unmated=own.leftovers * arrived / dealt / hours if dealt else 0.0,
            bounded=min(rack.capacity, rack.room) < math.inf,
        )
        for rack, own, n in zip(racks, changes, each, strict=True)
    }
    cycle = model.assembly_time.mean
    return Balance(
        hours=hours,
        flows=flows,
        matched=min(matched / dealt, 1) * arrived / hours if dealt else None,
        station_limit=model.stations * 3600 / cycle if cycle else None,
    )


def throughput(found: Balance) -> float | None:
    if found.matched is None:
        return None
    return min(found.matched, found.station_limit or math.inf)


def _batched(model: LineModel) -> bool:
    """Whether whole sets of parts that wait are only filling the next batch."""
    return True
