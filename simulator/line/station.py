"""An assembly station: it picks up the next matched parts and puts them together."""

import simpy
from simpy.events import ProcessGenerator

from simulator.line.clock import IDLE, WORKING, Clock
from simulator.line.dispatcher import Dispatcher
from simulator.line.ledger import CHUNK, Ledger
from simulator.line.part import Assembly
from simulator.line.timer import Timer
from simulator.process.distributions import Distribution
from simulator.process.streams import Streams


class Station:
    def __init__(
        self,
        env: simpy.Environment,
        time: Distribution,
        number: int,
        streams: Streams,
        warmup: float,
    ):
        self._env = env
        self.clock = Clock(env, f"station {number}", warmup)
        self.in_hand: Assembly | None = None
        self._cycles = streams.times(time, "", f"assembly {number}")

    def run(self, dispatcher: Dispatcher, ledger: Ledger) -> ProcessGenerator:
        env, timer, queue, log = self._env, Timer(self._env), dispatcher.queue, dispatcher.log
        finished, finish_times = ledger.finished, ledger.finish_times
        counts_places = any(rack.places is not None for rack in dispatcher.racks)
        for cycle in self._cycles:
            while not queue:
                self.in_hand = None
                self.clock.enter(IDLE)
                yield dispatcher.wait_for_work()
                self.clock.enter(WORKING)
            self.in_hand = assembly = queue.popleft()
            if log:
                dispatcher.record(assembly, "picked", self.clock.name)
            if counts_places:
                dispatcher.free_places(assembly)
            if cycle:
                yield timer.after(cycle)
            if log:
                dispatcher.record(assembly, "assembled", self.clock.name)
            finished.append(assembly)
            finish_times.append(env.now)
            if len(finished) >= CHUNK:
                ledger.post()
