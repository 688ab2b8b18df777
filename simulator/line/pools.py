"""Matching a part at a time: a free station takes the oldest lead part, and picks its mates."""

import math
from itertools import islice

import simpy

from simulator.line.clock import SECOND
from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.line.singly import SingleDispatcher
from simulator.matching.pools.server import Server
from simulator.outcomes.records import Metrics


class PoolDispatcher(SingleDispatcher):
    """A pool is the new parts of its rack."""

    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        ledger: Ledger,
        log: EventLog | None,
    ):
        super().__init__(env, model, racks, ledger, log)
        assert model.method.rule is not None
        self._server = Server(model.product, model.settings, model.method.rule)
        self._lead = racks[model.settings.lead]
        self._first = model.product.columns[model.settings.lead].start  # the lead's position
        self._pools = [(c, racks[c], pool) for c, pool in self._server.pools.items()]
        for _, rack, pool in self._pools:
            rack.room = rack.wake_at = pool.size
        self._lead.wake_at = self._leads = self._lead.component.per_assembly
        self._misses = 0
        self._longest_stay = -math.inf  # of a part in a pool, since it was made

    def metrics(self) -> Metrics:
        self._note_ages()
        return {
            "misses": self._misses if self._model.product.has_limits else None,
            "oldest_in_pool": self._longest_stay / SECOND if self._longest_stay >= 0 else None,
        }

    def _match_if_due(self) -> bool:
        if not self._idle or len(self._lead.new) < self._leads:
            return False
        for _, rack, _ in self._pools:
            if len(rack.new) < rack.room and (self._can_grow(rack) or self._is_short(rack)):
                return False
        self._serve()
        return True

    def _serve(self) -> None:
        register, leads = self._register, list(islice(self._lead.new, self._leads))
        self._list_arrivals()
        move = self._server.serve(leads, register.marks, register.readings, self._more_to_come)
        if self._env.now > self._ledger.start:
            self._misses += move.missed
            self._note_ages()
        parts = [self.racks[c].take_one(place) for c, place in move.taken]
        if move.kind == "purge":
            self._give_up(move.taken[0][0], parts, "purged")
            return
        for _ in leads:
            self._lead.take_one(0)
        if move.kind == "skip":
            self._give_up(self._model.settings.lead, leads, "discarded")
        else:
            parts[self._first : self._first] = leads
            self._ledger.note_match(1)
            self._send([tuple(parts)], "pool")

    def _list_arrivals(self) -> None:
        for c, rack, pool in self._pools:
            for place in range(len(pool.arrivals), len(rack.new)):
                part = rack.new[place]
                self._server.add(c, self._register.mark[part], self._register.readings[part])

    def _discard(self, component: int, place: int, why: str) -> None:
        self._list_arrivals()
        if component in self._server.pools:
            self._server.pools[component].remove(place)
        super()._discard(component, place, why)

    def _more_to_come(self, component: int) -> bool:
        return bool(self.racks[component].running or self.racks[component].held)

    def _note_ages(self) -> None:
        now, made = self._env.now, self._register.time_made
        for _, rack, _ in self._pools:
            if rack.new and now - made[rack.new[0]] > self._longest_stay:
                self._longest_stay = now - made[rack.new[0]]
