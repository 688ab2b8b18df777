"""The books of one replication. Each part is entered once, when it leaves the line.

Entries wait in short lists and are posted to running totals a chunk at a time, so memory does not
grow with the run. Only what happens after the warm-up counts.
"""

import math
from typing import Protocol

import numpy as np
import simpy

from simulator.arrays import Floats, Ints
from simulator.line.baseline import Baseline
from simulator.line.dwell import Dwell
from simulator.line.events import EventLog
from simulator.line.model import LineModel
from simulator.line.quality import Quality
from simulator.line.rack import Rack
from simulator.line.register import Assembly, Part, Register, rows_of
from simulator.process.streams import Streams
from simulator.product.binning import SCRAP
from simulator.product.component import Component

CHUNK = 2048


class Witness(Protocol):
    """One who is told of things as they happen, the warm-up's too, and changes nothing."""

    def left(self, component: str, scrap: bool) -> None: ...  # a part, as scrap or as surplus
    def matched(self) -> None: ...
    def assembled(self, assembly: Assembly) -> None: ...
    def jammed(self) -> None: ...
    def posted(self, stackups: Floats) -> None: ...  # of the assemblies that count, in their order


class Account:
    """What became of one component's parts."""

    def __init__(self, ledger: "Ledger", component: Component, misreads: bool):
        self.name, self._component, self._ledger = component.name, component, ledger
        self._register, self._misreads = ledger.register, misreads
        self.produced = self.scrapped = self.surplus = self.in_process = 0
        self.misbinned = self.good_scrapped = self.bad_passed = 0
        self.opening_leftovers = 0  # those that the warm-up left behind
        self.departed = 0  # good parts that left, as assemblies or as surplus
        self.flow_time = 0.0  # their times in the line, summed
        self._scrap: list[Part] = []
        self._lost: list[Part] = []
        self._loss_times: list[float] = []

    def scrap(self, part: Part) -> None:
        self._log([part], "scrapped")
        if witness := self._ledger.witness:
            witness.left(self.name, scrap=True)
        self._scrap.append(part)
        if len(self._scrap) >= CHUNK:
            self._ledger.post()

    def lose(self, part: Part, why: str) -> None:
        """A part becomes surplus while the line runs."""
        self._log([part], why)
        if witness := self._ledger.witness:
            witness.left(self.name, scrap=False)
        self._lost.append(part)
        self._loss_times.append(self._ledger.env.now)
        if len(self._lost) >= CHUNK:
            self._ledger.post()

    def post(self) -> None:
        """Move the scrap and the losses into the running totals."""
        lost, scrap = rows_of(self._lost), rows_of(self._scrap)
        if len(lost):
            self.surplus += self.depart(lost, np.array(self._loss_times))
        counted = scrap[self._register.made[scrap] > self._ledger.start]
        self.produced += len(counted)
        self.scrapped += len(counted)
        if self._misreads:
            self.good_scrapped += int((self._true_marks(counted) != SCRAP).sum())
        self._register.strike_off(np.concatenate([lost, scrap]))
        self._scrap, self._lost, self._loss_times = [], [], []

    def depart(self, parts: Ints, times: Floats) -> int:
        """Enter good parts that leave at these times. Returns how many of them count."""
        made, counted = self._enter(parts, times), times > self._ledger.start
        departed = int(counted.sum())
        self.departed += departed
        self.flow_time += float((times - made)[counted].sum())
        return departed

    def close(self, surplus: list[Part], in_process: list[Part], end: float) -> None:
        """Enter the parts that are still in the line at the end."""
        self._log(surplus, "left over")
        self._log(in_process, "in process")
        left = self.depart(rows_of(surplus), np.full(len(surplus), end))
        self.surplus += max(left - self.opening_leftovers, 0)
        self.in_process = len(in_process)
        self._enter(rows_of(in_process), end)

    def _enter(self, parts: Ints, until: Floats | float) -> Floats:
        """Returns the times at which they were made."""
        made = self._register.made[parts]
        self._ledger.dwell.add(made, until)
        counted = parts[made > self._ledger.start]
        self.produced += len(counted)
        if self._misreads:
            true_marks, marks = self._true_marks(counted), self._register.marks[counted]
            self.bad_passed += int((true_marks == SCRAP).sum())
            self.misbinned += int(((true_marks != SCRAP) & (true_marks != marks)).sum())
        return made

    def _true_marks(self, parts: Ints) -> Ints:
        return self._component.marks_of(self._register.sizes[parts, : len(self._component.edges)])

    def _log(self, parts: list[Part], event: str) -> None:
        if log := self._ledger.log:
            for part in parts:
                log.add(self.name, part, event)


class Ledger:
    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        register: Register,
        streams: Streams,
        log: EventLog | None,
    ):
        self.env, self.log, self._racks, product = env, log, racks, model.product
        self.register = register
        # What happens after this time counts. With no warm-up, that includes time 0.
        self.start = model.warmup or -math.inf
        self.accounts = [
            Account(self, component, supply.process.misreads)
            for component, supply in zip(product.components, model.supplies, strict=True)
        ]
        self.dwell = Dwell(model.warmup)
        self.quality = Quality(product, register, streams)
        self.baseline = Baseline(model, register, streams)
        self.deadlocks = self.matched = 0
        self.witness: Witness | None = None
        self._owners = [self.accounts[position.component] for position in product.positions]
        self._finished: list[Part] = []  # assembly after assembly
        self._finish_times: list[float] = []

    def note_match(self, assemblies: int) -> None:
        self.dwell.note_match(now := self.env.now)
        if self.witness:
            self.witness.matched()
        if now > self.start:
            self.matched += assemblies

    def note_batch(self, assemblies: list[Assembly]) -> None:
        self.note_match(len(assemblies))
        if self.env.now > self.start:
            self.quality.add_batch(assemblies)

    def finish(self, assembly: Assembly) -> None:
        self._finished += assembly
        self._finish_times.append(self.env.now)
        if self.witness:
            self.witness.assembled(assembly)
        if len(self._finish_times) >= CHUNK:
            self.post()

    def post(self) -> None:
        """Bring the running totals up to date, and strike off the parts that have left."""
        self.baseline.add([rack.arrivals for rack in self._racks])
        for rack, account in zip(self._racks, self.accounts, strict=True):
            rack.arrivals = []
            account.post()
        self.quality.post_batches()
        if not self._finished:
            return
        times = np.array(self._finish_times, float)
        parts = rows_of(self._finished).reshape(len(times), -1)
        for account, own in zip(self._owners, parts.T, strict=True):
            account.depart(own, times)
        if (counted := times > self.start).any():
            stackups = self.quality.add(parts[counted])
            if self.witness:
                self.witness.posted(stackups)
        self.register.strike_off(parts)
        self._finished, self._finish_times = [], []
