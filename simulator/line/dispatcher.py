"""The dispatcher: it decides when a batch is matched, and what happens when nothing can move."""

import math
from collections import deque
from typing import cast

import simpy

from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.matcher import Matcher
from simulator.line.model import LineModel
from simulator.line.part import Assembly, fields, parts_of
from simulator.line.rack import Rack


class Dispatcher:
    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        matcher: Matcher,
        ledger: Ledger,
        log: EventLog | None,
    ):
        self.racks, self.log = racks, log
        self.queue: deque[Assembly] = deque()  # matched, and waiting for a station
        self.done = env.event()
        self.stopped: str | None = None
        self._env, self._matcher, self._ledger = env, matcher, ledger
        self._policy, self._stations = model.matching, model.stations
        self._idle: deque[simpy.Event] = deque()
        self._worth_retrying = False
        self._timed = math.inf  # the time of making of the part whose wait is being timed
        self._overdue = -math.inf  # parts made up to this time have waited long enough

    def review(self) -> None:
        """Act on a change in the line. Machines and stations call this; it takes no time."""
        while not self.done.triggered:
            wanted = self._new_parts_wanted()
            if size := self._due(wanted):
                self._match(size)
            elif self._at_standstill():
                self._end_standstill()
            else:
                self._listen(wanted)
                return

    def wait_for_work(self) -> simpy.Event:
        work = self._env.event()
        self._idle.append(work)
        self.review()
        return work

    def free_places(self, assembly: Assembly) -> None:
        """A station has picked these parts out of their bins."""
        was_blocked = False
        for rack, part in zip(self.racks, parts_of(assembly), strict=True):
            was_blocked |= bool(rack.held)
            rack.release(part)
        if was_blocked:
            self.review()

    def record(self, assembly: Assembly, event: str, where: str = "") -> None:
        assert self.log is not None
        for rack, part in zip(self.racks, parts_of(assembly), strict=True):
            self.log.add(rack.name, part, event, where)

    def _can_grow(self, rack: Rack) -> bool:
        """Whether more parts can come without another match. Matched parts will make room."""
        return bool(rack.running or (rack.held and self.queue))

    def _new_parts_wanted(self) -> int:
        """A full batch; or, if one can no longer fill, as many as the stalled component has."""
        stalled = [len(rack.new) or 1 for rack in self.racks if not self._can_grow(rack)]
        return min([self._policy.batch_size, *stalled])

    def _due(self, wanted: int) -> int:
        """How many new parts of each component to match now, at most; 0 if it is not yet time."""
        filling = any(len(rack.new) < wanted and self._can_grow(rack) for rack in self.racks)
        oldest = self._oldest_new()
        if oldest == math.inf or (filling and oldest > self._overdue):
            return 0
        return min(self._policy.batch_size, *(rack.unmatched for rack in self.racks))

    def _oldest_new(self) -> float:
        return min([fields(rack.new[0]).made for rack in self.racks if rack.new], default=math.inf)

    def _match(self, size: int) -> None:
        for rack in self.racks:
            rack.offer(size)
        assemblies = self._matcher.match(self.racks)
        self._ledger.expect_batch(self._matcher.batches, len(assemblies))
        self._worth_retrying = bool(assemblies) and self._matcher.may_miss_mates
        self.queue.extend(assemblies)
        for assembly in assemblies if self.log else ():
            self.record(assembly, "matched", f"batch {self._matcher.batches}")
        for _ in range(min(len(self._idle), len(assemblies))):
            self._idle.popleft().succeed()
        if self._policy.leftovers == "discard":
            for rack, account in zip(self.racks, self._ledger.accounts, strict=True):
                for part in rack.clear_offered():
                    account.lose(part, "discarded")
                    rack.release(part)

    def _listen(self, wanted: int) -> None:
        """Say which arrivals could make a batch due, and time the oldest new part's wait."""
        max_wait = self._policy.max_wait
        for rack in self.racks:
            rack.wake_at = wanted if len(rack.new) < wanted else math.inf
            if max_wait is not None and not rack.new:
                rack.wake_at = 1
        if max_wait is not None and self._overdue < (oldest := self._oldest_new()) < self._timed:
            self._timed = oldest
            alarm = self._env.timeout(max(oldest + max_wait - self._env.now, 0), oldest)
            alarm.callbacks.append(self._on_alarm)

    def _on_alarm(self, alarm: simpy.Event) -> None:
        self._overdue, self._timed = max(self._overdue, cast(float, alarm.value)), math.inf
        self.review()

    def _at_standstill(self) -> bool:
        if self.queue or len(self._idle) < self._stations:
            return False
        return not any(rack.running for rack in self.racks)

    def _end_standstill(self) -> None:
        """With no machine blocked, the work is done. Otherwise this is a deadlock."""
        blocking = [
            (rack, account, bin_)
            for rack, account in zip(self.racks, self._ledger.accounts, strict=True)
            for bin_ in rack.blocking_bins()
        ]
        if not blocking:
            self.done.succeed()
        elif self._worth_retrying and all(rack.unmatched for rack in self.racks):
            self._match(0)  # the leftovers alone: a method that works by trial may yet mate some
        elif self._policy.on_deadlock == "stop":
            self._ledger.deadlocks += 1  # even in the warm-up: the line never moves again
            bins = " and ".join(f'bin {bin_ + 1} of "{rack.name}"' for rack, _, bin_ in blocking)
            self.stopped = f"the line jammed after {self._env.now:,.0f} s, with no room in {bins}"
            self.done.succeed()
        else:
            self._ledger.deadlocks += self._env.now > self._ledger.start
            oldest = [(rack.oldest_in(bin_), rack, account) for rack, account, bin_ in blocking]
            part, rack, account = min(oldest, key=lambda found: fields(found[0]).made)
            rack.remove(part)
            account.lose(part, "purged")
            rack.release(part)
