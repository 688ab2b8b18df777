"""What the dispatchers that match one assembly at a time have in common."""

from simulator.line.dispatcher import Dispatcher
from simulator.line.rack import Rack


class SingleDispatcher(Dispatcher):
    """Parts stay new until they are matched: none is ever offered."""

    def _sources(self) -> list[int]:
        """The components whose parts must be on hand before an assembly is begun."""
        return list(range(len(self.racks)))

    def _is_short(self, rack: Rack) -> bool:
        return len(rack.new) < rack.component.per_assembly

    def _end_standstill(self) -> None:
        sources = [self.racks[c] for c in self._sources()]
        spent = any(self._is_short(rack) and not rack.held for rack in sources)
        waiting = [c for c, rack in enumerate(self.racks) if rack.held]
        if spent and waiting:
            # No deadlock: one component has run out, and the rest of the others is surplus.
            self._discard(waiting[0], 0, "discarded")
        else:
            super()._end_standstill()

    def _blocking(self) -> list[tuple[int, int]]:
        """A full bin is in the way only if its rack is yet short of parts for an assembly."""
        return [(c, mark) for c, mark in super()._blocking() if self._is_short(self.racks[c])]

    def _purge(self, blocking: list[tuple[int, int]]) -> None:
        component, part = self._oldest_in(blocking)
        self._discard(component, self.racks[component].new.index(part), "purged")

    def _discard(self, component: int, place: int, why: str) -> None:
        self._give_up(component, [self.racks[component].take_one(place)], why)
