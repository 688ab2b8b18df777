"""A machine: it makes a part, gauges it, and scraps it or puts it in its bin."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import simpy
from simpy.events import ProcessGenerator

from simulator.errors import RunError
from simulator.line.checks import out_of_tolerance
from simulator.line.clock import BLOCKED, DOWN, IDLE, WORKING, Clock, durations
from simulator.line.dispatcher import Dispatcher
from simulator.line.feed import Feed
from simulator.line.ledger import Account
from simulator.line.model import Supply
from simulator.line.rack import Rack
from simulator.line.register import Part
from simulator.line.suiting import SuitingDispatcher
from simulator.process.streams import Streams
from simulator.product.binning import SCRAP

_MOST_SCRAP_IN_A_ROW = 100_000  # then a run that waits for good parts would never end


@dataclass
class _Tool:
    life: int  # in parts
    age: int
    change_times: Iterator[float]


class Machine:
    def __init__(
        self,
        env: simpy.Environment,
        supply: Supply,
        feed: Feed,
        number: int,
        streams: Streams,
        warmup: float,
    ):
        self._env, self._process, name = env, supply.process, supply.process.name
        self._patience = _MOST_SCRAP_IN_A_ROW if supply.quantity else math.inf
        self.feed = feed
        self.clock = Clock(env, f"{name} machine {number}", warmup)
        self._cycles = durations(supply.cycle_time, streams.get(name, f"cycle {number}"))
        self._coin = streams.get(name, f"order {number}") if supply.machines > 1 else None
        self._tools = [
            _Tool(
                feature.wear.life,
                feature.first_age(streams, number - 1),
                durations(time, streams.get(feature.name, f"tool {number}")),
            )
            for feature, time in zip(supply.process.features, supply.tool_change_times, strict=True)
            if feature.wear.life
        ]
        self._to_failure = math.inf  # working time
        if supply.between_failures and supply.repair_time:
            self._lives = durations(supply.between_failures, streams.get(name, f"failure {number}"))
            self._repairs = durations(supply.repair_time, streams.get(name, f"repair {number}"))
            self._to_failure = next(self._lives)

    def run(self, rack: Rack, dispatcher: Dispatcher, account: Account) -> ProcessGenerator:
        env, register, suiting = self._env, rack.register, self._suiting(dispatcher)
        for _ in rack.orders:
            if suiting:
                job = yield from self._wait_for_mates(rack, suiting)

            scrapped = 0
            while True:
                for tool in self._tools:
                    if tool.age == tool.life:
                        yield from self._stand(next(tool.change_times))
                        tool.age = 0
                    tool.age += 1
                work = next(self._cycles)
                while self._to_failure < work:
                    work -= yield from self._break_down()
                yield env.timeout(work)
                self._to_failure -= work

                part = next(self.feed.parts)
                register.time_made[part] = env.now
                if dispatcher.log:
                    dispatcher.log.add(rack.name, part, "made", self.clock.name)
                if register.mark[part] != SCRAP:
                    break
                account.scrap(part)
                if (scrapped := scrapped + 1) >= self._patience:
                    raise RunError(out_of_tolerance(self._process, scrapped))

            if suiting:
                suiting.deliver(job, part)
            elif not rack.admit(part):
                yield from self._hold(part, rack, dispatcher)
            elif len(rack.new) >= rack.wake_at:
                dispatcher.review()

        self.clock.enter(IDLE)
        rack.running -= 1
        dispatcher.review()

    def _suiting(self, dispatcher: Dispatcher) -> SuitingDispatcher | None:
        """Where this machine's mates come from, if it makes its parts to suit."""
        return cast(SuitingDispatcher, dispatcher) if self._process.to_suit else None

    def _wait_for_mates(self, rack: Rack, suiting: SuitingDispatcher) -> ProcessGenerator:
        assert self.feed.setter is not None
        self.clock.enter(IDLE)
        job = yield suiting.next_job(rack)
        self.clock.enter(WORKING)
        self.feed.setter.aim_at(job.aims)
        return job

    def _break_down(self) -> ProcessGenerator:
        """Returns the work done before the failure, since the cut goes on from there."""
        done = self._to_failure
        yield self._env.timeout(done)
        yield from self._stand(next(self._repairs))
        self._to_failure = next(self._lives) or 1.0
        return done

    def _stand(self, time: float) -> ProcessGenerator:
        # Of machines that keep step, the last to have stood must not always come first, or last:
        # their parts would arrive in the order of their tools' ages, as if sorted by size.
        if not time:
            return
        self.clock.enter(DOWN)
        yield self._env.timeout(time)
        if self._coin and self._coin.random() < 0.5:
            yield self._env.timeout(0)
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
