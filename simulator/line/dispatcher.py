"""The dispatcher: it hands matched parts to the stations, and acts when nothing can move.

When parts are matched, and how, is up to its three kinds: `batches`, `pools` and `suiting`.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Sequence

import simpy

from simulator.line.clock import SECOND
from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.line.register import Assembly, Part
from simulator.matching.plan import Plan
from simulator.outcomes.records import Batching, Metrics


class Dispatcher(ABC):
    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        ledger: Ledger,
        log: EventLog | None,
    ):
        self.racks, self.log = racks, log
        self.queue: deque[Assembly] = deque()  # matched, and waiting for a station
        self.done = env.event()
        self.stopped: str | None = None
        self._env, self._model, self._ledger = env, model, ledger
        self._register = ledger.register
        self._homes = [(p, racks[own.component]) for p, own in enumerate(model.product.positions)]
        self._idle: deque[simpy.Event] = deque()  # stations

    def review(self) -> None:
        """Act on a change in the line. Machines and stations call this; it takes no time."""
        while not self.done.triggered:
            if self._match_if_due():
                continue
            if not self._at_standstill():
                return
            self._end_standstill()

    def wait_for_work(self) -> simpy.Event:
        work = self._env.event()
        self._idle.append(work)
        self.review()
        return work

    def pick(self, station: str) -> Assembly:
        """A station takes the next assembly's parts out of their bins."""
        assembly = self.queue.popleft()
        if self.log:
            self.log.add_assembly(assembly, "picked", station)
        was_blocked, mark = False, self._register.mark
        for position, rack in self._homes:
            rack.places[mark[assembly[position]]] -= 1
            if rack.held:
                rack.unblock()
                was_blocked = True
        if was_blocked:
            self.review()
        return assembly

    def in_hand(self, component: int) -> list[Part]:
        """The parts that it has taken from a rack, but has not yet matched."""
        return []

    def metrics(self) -> Metrics:
        """Those that only this kind of dispatcher has."""
        return {}

    def batching(self) -> Batching | None:
        return None

    @property
    def first_plan(self) -> Plan | None:
        return None

    @abstractmethod
    def _match_if_due(self) -> bool:
        """Take one step towards the next assemblies. False if there is nothing to do but wait."""

    def _send(self, assemblies: Sequence[Assembly], where: str) -> None:
        self.queue.extend(assemblies)
        if self.log:
            for assembly in assemblies:
                self.log.add_assembly(assembly, "matched", where)
        for _ in assemblies:
            if not self._idle:
                break
            self._idle.popleft().succeed()

    def _give_up(self, component: int, parts: Iterable[Part], why: str) -> None:
        """Unmatched parts leave their bins as surplus."""
        for part in parts:
            self._ledger.accounts[component].lose(part, why)
            self.racks[component].release(part)

    def _can_grow(self, rack: Rack) -> bool:
        """Whether more parts can come without another match. Matched parts will make room."""
        return bool(rack.running or (rack.held and self.queue))

    def _at_standstill(self) -> bool:
        for rack in self.racks:
            if rack.running:
                return False
        return not self.queue and len(self._idle) == self._model.stations

    def _end_standstill(self) -> None:
        """With no machine blocked, the work is done. Otherwise this is a deadlock."""
        blocking = self._blocking()
        if not blocking:
            self.done.succeed()
            return
        now = self._env.now
        if self._ledger.witness:
            self._ledger.witness.jammed()
        if self._model.matching.on_deadlock == "stop":
            self._ledger.deadlocks += 1  # even in the warm-up: the line never moves again
            bins = " and ".join(self.racks[c].component.describe(mark) for c, mark in blocking)
            self.stopped = f"the line jammed after {now / SECOND:,.0f} s, with no room in {bins}"
            self.done.succeed()
        else:
            self._ledger.deadlocks += now > self._ledger.start
            self._purge(blocking)

    def _blocking(self) -> list[tuple[int, int]]:
        """The component and mark of each full bin for which a machine waits."""
        return [(c, mark) for c, rack in enumerate(self.racks) for mark in rack.blocking_marks()]

    def _purge(self, blocking: list[tuple[int, int]]) -> None:
        component, part = self._oldest_in(blocking)
        self.racks[component].remove(part)
        self._give_up(component, [part], "purged")

    def _oldest_in(self, bins: list[tuple[int, int]]) -> tuple[int, Part]:
        oldest = [(c, self.racks[c].oldest_with(mark)) for c, mark in bins]
        return min(oldest, key=lambda found: self._register.time_made[found[1]])
