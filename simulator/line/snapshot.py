"""The closer look at one replication that the report's figures need."""

import math

import simpy
from simpy.events import ProcessGenerator

from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.matching.plan import Plan
from simulator.outcomes.outline import group_records, readings_histogram
from simulator.outcomes.records import Snapshot

_SAMPLES = 300  # at most; between half and all of them are taken
_READINGS = 20_000
_GROUPS = 1_000


class StockWatcher:
    """Counts the bins at even times, and halves its rate whenever it has too many counts."""

    def __init__(self, racks: list[Rack]):
        self._racks = racks
        self.times: list[float] = []
        self.counts: list[list[list[int]]] = []  # time × component × bin

    def run(self, env: simpy.Environment, model: LineModel) -> ProcessGenerator:
        # An odd share of a cycle, so that counts do not fall in step with the batches.
        step = max(supply.cycle_time.mean / supply.machines for supply in model.supplies) / math.e
        step = step or model.assembly_time.mean
        while step > 0 and env.peek() < math.inf:
            self.times.append(float(env.now))
            self.counts.append([list(rack.places or ()) for rack in self._racks])
            if len(self.times) > _SAMPLES:
                self.times, self.counts, step = self.times[::2], self.counts[::2], 2 * step
            yield env.timeout(step)


def snapshot(model: LineModel, watcher: StockWatcher, plan: Plan | None) -> Snapshot:
    empty = model.product.empty
    names = [stock.name for stock in empty.stocks]
    plan = (plan or Plan.empty(empty)).listed()
    return Snapshot(
        readings={
            stock.name: readings_histogram(
                supply.process.pilot(_READINGS, supply.parts_per_machine(model.run)),
                stock.edges,
                empty.unit,
            )
            for supply, stock in zip(model.supplies, empty.stocks, strict=True)
        },
        groups=group_records(plan, empty) if len(plan.counts) <= _GROUPS else [],
        stock_times=watcher.times,
        stock={name: [counts[c] for counts in watcher.counts] for c, name in enumerate(names)},
    )
