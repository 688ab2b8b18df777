"""An assembly station: it picks up the next matched parts and puts them together."""

import simpy
from simpy.events import ProcessGenerator

from simulator.line.clock import IDLE, WORKING, Clock, durations
from simulator.line.dispatcher import Dispatcher
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.line.register import Assembly
from simulator.process.streams import Streams


class Station:
    def __init__(self, env: simpy.Environment, model: LineModel, number: int, streams: Streams):
        self._env = env
        self.clock = Clock(env, f"station {number}", model.warmup)
        self.in_hand: Assembly | None = None
        self._cycles = durations(model.assembly_time, streams.get("", f"assembly {number}"))

    def run(self, dispatcher: Dispatcher, ledger: Ledger) -> ProcessGenerator:
        for cycle in self._cycles:
            while not dispatcher.queue:
                self.clock.enter(IDLE)
                yield dispatcher.wait_for_work()
                self.clock.enter(WORKING)
            self.in_hand = assembly = dispatcher.pick(self.clock.name)
            if cycle:
                yield self._env.timeout(cycle)
            if dispatcher.log:
                dispatcher.log.add_assembly(assembly, "assembled", self.clock.name)
            ledger.finish(assembly)
            self.in_hand = None
