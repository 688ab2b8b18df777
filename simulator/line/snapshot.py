"""The closer look at one replication that the report's figures need."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
from simpy.events import ProcessGenerator

from simulator.line.clock import SECOND
from simulator.line.part import Part, readings_of
from simulator.matching.plan import Plan
from simulator.outcomes.outline import group_records, readings_histogram
from simulator.outcomes.records import Aim, Snapshot
from simulator.process.process import Process
from simulator.product.binning import SCRAP
from simulator.units import from_um

if TYPE_CHECKING:
    from simulator.line.simulate import Line

_SAMPLES = 300  # at most; between half and all of them are taken
_READINGS = 20_000
_GROUPS = 1_000


class StockWatcher:
    """Counts the bins at even times, and halves its rate whenever it has too many counts."""

    def __init__(self, line: "Line"):
        self._line = line
        self.times: list[float] = []
        self.counts: list[list[list[int]]] = []  # time × component × bin of its first feature
        line.env.process(self._run())

    def _run(self) -> ProcessGenerator:
        env, model = self._line.env, self._line.model
        # An odd share of a cycle, so that counts do not fall in step with the batches.
        step = max(supply.cycle_time.mean / supply.machines for supply in model.supplies) / math.e
        step = (step or model.assembly_time.mean) * SECOND
        while step > 0 and env.peek() < math.inf:
            self.times.append(env.now / SECOND)
            self.counts.append(
                [
                    np.reshape(rack.places, (rack.component.shape[0], -1)).sum(axis=1).tolist()
                    for rack in self._line.racks
                ]
            )
            if len(self.times) > _SAMPLES:
                self.times, self.counts, step = self.times[::2], self.counts[::2], 2 * step
            yield env.timeout(step)


def snapshot(line: "Line", watcher: StockWatcher) -> Snapshot:
    model, product = line.model, line.model.product
    readings, marks = {}, {}
    aims: dict[str, Aim] = {}
    starts = accumulate((supply.machines for supply in model.supplies), initial=0)
    for supply, component, start in zip(model.supplies, product.components, starts, strict=False):
        first = line.machines[start].feed.first
        aims |= _aims(supply.process, first)
        if supply.process.to_suit and first:  # its sizes follow its mates', which no pilot has
            pilot = readings_of([part for part, _ in first], len(component.edges))
        else:
            pilot = supply.process.pilot(_READINGS, supply.parts_per_machine(model.run))
        for (name, edges), own in zip(component.features.items(), pilot.T, strict=True):
            readings[name] = readings_histogram(own, edges, product.unit)
        if len(component.edges) > 1:
            drawn = component.marks_of(pilot)
            counts = np.bincount(drawn[drawn != SCRAP], minlength=component.marks)
            marks[component.name] = counts.tolist()
    plan = (line.dispatcher.first_plan or Plan.empty(product)).listed()
    return Snapshot(
        readings=readings,
        marks=marks,
        groups=group_records(plan, product) if len(plan.counts) <= _GROUPS else [],
        aims=aims,
        stock_times=watcher.times,
        stock={rack.name: [own[c] for own in watcher.counts] for c, rack in enumerate(line.racks)},
    )


def _aims(process: Process, first: Sequence[tuple[Part, list[float]]]) -> dict[str, Aim]:
    """For each steered feature, where one machine was aimed for its first parts."""
    times = [part.made / SECOND for part, _ in first]
    return {
        feature.name: Aim(
            times=times, offsets=from_um([own[f] for _, own in first], process.unit).tolist()
        )
        for f, feature in enumerate(process.features)
        if feature.steering and first
    }
