"""Rates that do not depend on how whole batches fall in the counted time.

Assemblies come in lumps, so a count of them over a window jumps by a batch as the window shifts.
Parts come one by one. So the rate of assemblies is the rate at which parts arrive, times the share
of them that matching turns into assemblies: for the component that allows the fewest, and no more
than the stations can build.
"""

import math
from typing import NamedTuple

from simulator.line.clock import HOUR, ticks
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.line.rack import NO_LIMIT, Rack
from simulator.outcomes.records import Balance, Flow
from simulator.process.distributions import Constant


class Level(NamedTuple):
    """A rack's running counts at one time."""

    arrived: int
    dealt: int
    leftovers: int

    @classmethod
    def of(cls, rack: Rack) -> "Level":
        return cls(rack.dealt + len(rack.new), rack.dealt, rack.leftovers)


def balance(
    model: LineModel, racks: list[Rack], opening: list[Level], ledger: Ledger, time: float
) -> Balance:
    """`opening` has the racks at the end of the warm-up. The ledger must be up to date."""
    hours = time / HOUR
    changes = [
        Level(*(now - then for now, then in zip(Level.of(rack), before, strict=True)))
        for rack, before in zip(racks, opening, strict=True)
    ]
    # Whole sets of parts that wait are only filling the next batch, or the pools.
    sets = min(
        (own.arrived - own.dealt) / rack.component.per_assembly
        for rack, own in zip(racks, changes, strict=True)
    )
    rate = _assemblies(model, opening, changes, ledger.matched, time)
    flows = {
        rack.name: Flow(
            made=own.arrived / hours,
            unoffered=(own.arrived - own.dealt - sets * rack.component.per_assembly) / hours,
            unmated=own.leftovers * (1 + sets * rack.component.per_assembly / own.dealt) / hours
            if own.dealt
            else 0.0,
            bounded=min(rack.capacity, rack.room) < NO_LIMIT,
            scrapped=account.scrapped / hours,
        )
        for rack, own, account in zip(racks, changes, ledger.accounts, strict=True)
    }
    cycle = model.assembly_time.mean
    return Balance(
        hours=hours,
        flows=flows,
        matched=None if rate is None else rate / hours,
        station_limit=model.stations * 3600 / cycle if cycle else None,
    )


def throughput(found: Balance) -> float | None:
    if found.matched is None:
        return None
    return min(found.matched, found.station_limit or math.inf)


def _assemblies(
    model: LineModel, opening: list[Level], changes: list[Level], matched: int, time: float
) -> float | None:
    """Those that the parts which arrived are good for, going by the parts that were dealt with."""
    if not any(own.dealt for own in changes):
        return None
    each = [component.per_assembly for component in model.product.components]
    waiting = [(own.arrived - own.dealt) / n for own, n in zip(opening, each, strict=True)]
    counts = []
    for supply, own, n, ahead in zip(model.supplies, changes, each, waiting, strict=True):
        # A lead from the warm-up makes up for a chance shortfall, but not for slow machines.
        parts = own.arrived + (ahead - min(waiting)) * n
        if isinstance(supply.cycle_time, Constant):
            parts = min(
                parts, max(own.arrived, supply.machines * time / ticks(supply.cycle_time.mean))
            )
        counts.append(parts * min(matched / own.dealt, 1 / n) if own.dealt else 0.0)
    return min(counts)
