"""Making to suit: parts are gathered as they come, and their mates are then made for them."""

from collections import deque
from dataclasses import dataclass

import simpy

from simulator.line.events import EventLog
from simulator.line.ledger import Ledger
from simulator.line.model import LineModel
from simulator.line.rack import Rack
from simulator.line.register import Part
from simulator.line.singly import SingleDispatcher
from simulator.process.suiting import Aimer

Kit = dict[int, Part]  # the parts that one assembly has so far, by position


@dataclass(frozen=True)
class Job:
    """One part that is to be made to suit."""

    kit: Kit
    position: int
    aims: dict[int, float]  # by feature


class SuitingDispatcher(SingleDispatcher):
    """The components that are made to suit take their turns in order, each seeing those before."""

    def __init__(
        self,
        env: simpy.Environment,
        model: LineModel,
        racks: list[Rack],
        ledger: Ledger,
        log: EventLog | None,
    ):
        super().__init__(env, model, racks, ledger, log)
        product, supplies = model.product, model.supplies
        self._aimer = Aimer(product, [own.process for own in supplies], model.typical_sizes)
        self._suited = [c for c, own in enumerate(supplies) if own.process.to_suit]
        self._positions = [range(len(product.positions))[own] for own in product.columns]
        self._jobs: dict[int, deque[tuple[Kit, int]]] = {c: deque() for c in self._suited}
        self._free: dict[int, deque[simpy.Event]] = {c: deque() for c in self._suited}  # machines
        self._kits: dict[int, Kit] = {}  # those that are begun, by their id
        # More kits than this would only wait for a later machine, and hide where the line is slow.
        self._most_kits = sum(supplies[c].machines for c in self._suited)

    def next_job(self, rack: Rack) -> simpy.Event:
        """For a machine that is free. The event's value is a `Job`."""
        job = self._env.event()
        self._free[self.racks.index(rack)].append(job)
        rack.running -= 1
        self.review()
        return job

    def deliver(self, job: Job, part: Part) -> None:
        """A good part goes to the mates that it was made for."""
        component = self._model.product.positions[job.position].component
        self.racks[component].pass_through(part)
        job.kit[job.position] = part
        if all(position in job.kit for position in self._positions[component]):
            self._pass_on(job.kit, self._suited.index(component) + 1)

    def in_hand(self, component: int) -> list[Part]:
        own = self._positions[component]
        return [kit[p] for kit in self._kits.values() for p in own if p in kit]

    def _sources(self) -> list[int]:
        return [c for c in range(len(self.racks)) if c not in self._jobs]

    def _match_if_due(self) -> bool:
        for component, jobs in self._jobs.items():
            if jobs and self._free[component]:
                kit, position = jobs.popleft()
                known = {p: rack.readings_of(kit[p]) for p, rack in self._homes if p in kit}
                aims = self._aimer.aims(position, known)
                self.racks[component].running += 1
                self._free[component].popleft().succeed(Job(kit, position, aims))
                return True
        if not self._free[self._suited[0]] or len(self._kits) >= self._most_kits:
            return False
        if any(self._is_short(self.racks[c]) for c in self._sources()):
            return False
        kit = {p: self.racks[c].take_one(0) for c in self._sources() for p in self._positions[c]}
        self._kits[id(kit)] = kit
        self._pass_on(kit, 0)
        return True

    def _pass_on(self, kit: Kit, turn: int) -> None:
        if turn < len(self._suited):
            component = self._suited[turn]
            self._jobs[component].extend((kit, position) for position in self._positions[component])
        else:
            del self._kits[id(kit)]
            self._ledger.note_match(1)
            self._send([tuple(kit[position] for position in range(len(kit)))], "to suit")
