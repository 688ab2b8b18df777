"""A machine: it makes a part, gauges it, and scraps it or puts it in its bin."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
import simpy
from simpy.events import ProcessGenerator

from simulator.arrays import Floats
from simulator.errors import RunError
from simulator.line.checks import worn_out
from simulator.line.clock import BLOCKED, DOWN, IDLE, WORKING, Clock
from simulator.line.dispatcher import Dispatcher
from simulator.line.ledger import Account
from simulator.line.model import Supply
from simulator.line.part import BIN, SCRAPPED, Part, stamp, unstamped
from simulator.line.rack import Rack
from simulator.line.timer import Timer
from simulator.process.streams import Streams
from simulator.product.binning import SCRAP, assign

_BARREN_BLOCKS = 25  # so many in a row without a good part: the tool has worn out for good


def feeds(
    supply: Supply, edges: Floats, streams: Streams, must_finish: bool
) -> list[Iterator[bytes]]:
    """For each machine, its parts to come: drawn, gauged and binned a block at a time."""
    process, numbered = supply.process, 0
    wears_out = must_finish and process.wear and process.tool_life is None

    def blocks(source: int) -> Iterator[list[bytes]]:
        nonlocal numbered
        barren = 0
        for sizes, readings in process.blocks(streams, source):
            bins = assign(readings, edges)
            barren = barren + 1 if wears_out and bins.max() == SCRAP else 0
            if barren > _BARREN_BLOCKS:
                raise RunError(worn_out(process.name, "fewer than the"))
            numbered += len(bins)
            yield unstamped(bins, sizes, readings, np.arange(numbered - len(bins), numbered))

    sources = [chain.from_iterable(blocks(s)) for s in range(process.sources(supply.machines))]
    return [sources[machine % len(sources)] for machine in range(supply.machines)]


class Machine:
    def __init__(
        self, env: simpy.Environment, supply: Supply, number: int, streams: Streams, warmup: float
    ):
        self._env, name = env, supply.process.name
        self.clock = Clock(env, f"{name} machine {number}", warmup)
        self._cycles = streams.times(supply.cycle_time, name, f"cycle {number}")
        self._tool_changes = streams.times(supply.tool_change_time, name, f"tool {number}")
        self._tool_life = supply.process.tool_life or math.inf
        self._made_by_tool = 0
        self._to_failure = math.inf  # working time
        if supply.between_failures and supply.repair_time:
            self._lives = streams.times(supply.between_failures, name, f"failure {number}")
            self._repairs = streams.times(supply.repair_time, name, f"repair {number}")
            self._to_failure = next(self._lives)

    def run(
        self, feed: Iterator[bytes], rack: Rack, dispatcher: Dispatcher, account: Account
    ) -> ProcessGenerator:
        env, timer, new, log = self._env, Timer(self._env), rack.new, dispatcher.log
        never_stops = self._to_failure == self._tool_life == math.inf
        cycles = self._cycles
        for _ in rack.orders:
            for cycle in cycles:  # until a part is good
                if never_stops:
                    yield timer.after(cycle)
                else:
                    yield from self._work(cycle)
                part = stamp(next(feed), env.now)
                if log:
                    log.add(rack.name, part, "made", self.clock.name)
                if part[BIN] != SCRAPPED:
                    break
                account.scrap(part)
            if rack.places is None:
                new.append(part)
            elif not rack.admit(part):
                yield from self._hold(part, rack, dispatcher)
                continue
            if len(new) >= rack.wake_at:
                dispatcher.review()
        self.clock.enter(IDLE)
        rack.running -= 1
        dispatcher.review()

    def _work(self, cycle: float) -> ProcessGenerator:
        """Change the tool if that is due. Then cut, going on after each repair where it stopped."""
        if self._made_by_tool >= self._tool_life:
            self._made_by_tool = 0
            yield from self._stand(next(self._tool_changes))
        while self._to_failure < cycle:
            yield self._env.timeout(self._to_failure)
            cycle -= self._to_failure
            yield from self._stand(next(self._repairs))
            self._to_failure = next(self._lives)
        yield self._env.timeout(cycle)
        self._to_failure -= cycle
        self._made_by_tool += 1

    def _stand(self, seconds: float) -> ProcessGenerator:
        self.clock.enter(DOWN)
        yield self._env.timeout(seconds)
        self.clock.enter(WORKING)

    def _hold(self, part: Part, rack: Rack, dispatcher: Dispatcher) -> ProcessGenerator:
        """Wait with a finished part until the rack has put it in its bin."""
        if dispatcher.log:
            dispatcher.log.add(rack.name, part, "blocked", self.clock.name)
        self.clock.enter(BLOCKED)
        resume = self._env.event()
        rack.held.append((part, resume))
        rack.running -= 1
        dispatcher.review()
        yield resume
        self.clock.enter(WORKING)
