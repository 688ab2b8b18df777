"""Matching in batches: when one is due, and why it may not be full. Sizes are in assemblies."""

import math
from collections import Counter
from typing import cast

import numpy as np
import simpy

from simulator.line.clock import ticks
from simulator.line.dispatcher import Dispatcher
from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.matcher import Matcher
from simulator.line.model import LineModel
from simulator.line.rack import NO_LIMIT, Rack
from simulator.matching.plan import Plan
from simulator.outcomes.records import Batching, Metrics


class BatchDispatcher(Dispatcher):
    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        ledger: Ledger,
        log: EventLog | None,
        rng: np.random.Generator,
    ):
        super().__init__(env, model, racks, ledger, log)
        self._matcher = Matcher(model, rng)
        self._size, max_wait = model.matching.batch_size, model.matching.max_wait
        self._max_wait = None if max_wait is None else ticks(max_wait)
        self._worth_retrying = False
        self._timed = math.inf  # the time of making of the part whose wait is being timed
        self._overdue = -math.inf  # parts made up to this time have waited long enough
        self._number = 0  # of the last batch
        self._causes: Counter[str] = Counter()  # of the counted batches
        self._new_in_all = 0.0

    def metrics(self) -> Metrics:
        return {"batches": self._causes.total(), "last_stage_share": self._matcher.last_stage_share}

    def batching(self) -> Batching | None:
        if not (batches := self._causes.total()):
            return None
        return Batching(
            wanted=self._size,
            mean_size=self._new_in_all / batches,
            by_max_wait=self._causes["max_wait"],
            by_full_bins=self._causes["full bins"],
        )

    @property
    def first_plan(self) -> Plan | None:
        return self._matcher.first_plan

    def _match_if_due(self) -> bool:
        # A full batch; or, if one can no longer fill, as much as the stalled component has.
        stalled = [rack for rack in self.racks if not self._can_grow(rack)]
        wanted = min([self._size, *(_worth(rack, len(rack.new)) or 1 for rack in stalled)])
        filling = any(
            _worth(rack, len(rack.new)) < wanted and rack not in stalled for rack in self.racks
        )
        oldest = self._oldest_new()
        due = oldest <= self._overdue if filling else oldest < math.inf
        if due and (size := min(self._size, self._on_hand())):
            blocked = wanted < self._size and any(rack.held for rack in stalled)
            self._match(size, "max_wait" if filling else "full bins" if blocked else "")
            return True
        self._listen(wanted, oldest)
        return False

    def _end_standstill(self) -> None:
        if self._worth_retrying and self._blocking() and self._on_hand():
            # The leftovers alone: a method that works by trial may yet mate some.
            self._match(0, "full bins")
        else:
            super()._end_standstill()

    def _on_hand(self) -> int:
        return min(_worth(rack, len(rack.new) + rack.leftovers) for rack in self.racks)

    def _oldest_new(self) -> float:
        made = self._register.time_made
        return min([made[rack.new[0]] for rack in self.racks if rack.new], default=math.inf)

    def _match(self, size: int, cause: str) -> None:
        """Offer up to `size` assemblies' worth of new parts, beside any leftovers."""
        new = [rack.offer(size * rack.component.per_assembly) for rack in self.racks]
        assemblies = self._matcher.match(self.racks, sum(new))
        self._number += 1
        if self._env.now > self._ledger.start:
            self._causes[cause] += 1
            self._new_in_all += min(map(_worth, self.racks, new))
        self._ledger.note_batch(assemblies)
        self._worth_retrying = bool(assemblies) and self._matcher.may_miss_mates
        self._send(assemblies, f"batch {self._number}")
        if self._model.matching.leftovers == "discard":
            for component, rack in enumerate(self.racks):
                self._give_up(component, rack.clear_offered(), "discarded")

    def _listen(self, wanted: int, oldest: float) -> None:
        """Say which arrivals could make a batch due, and time the oldest new part's wait."""
        for rack in self.racks:
            one = rack.component.per_assembly
            rack.wake_at = wanted * one if len(rack.new) < wanted * one else NO_LIMIT
            if self._max_wait is not None and len(rack.new) < one:
                rack.wake_at = 1
        if self._max_wait is not None and self._overdue < oldest < self._timed:
            self._timed = oldest
            alarm = self._env.timeout(max(oldest + self._max_wait - self._env.now, 0), oldest)
            alarm.callbacks.append(self._on_alarm)

    def _on_alarm(self, alarm: simpy.Event) -> None:
        self._overdue, self._timed = max(self._overdue, cast(float, alarm.value)), math.inf
        self.review()


def _worth(rack: Rack, parts: int) -> int:
    """The assemblies that so many of a rack's parts are enough for."""
    return parts // rack.component.per_assembly
