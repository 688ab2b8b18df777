"""One component's bins, and the state of the machines that fill them."""

import math
from collections import deque
from itertools import chain, repeat

import numpy as np
import simpy

from simulator.arrays import Floats, Ints
from simulator.line.events import EventLog
from simulator.line.model import Supply
from simulator.line.part import BIN, Part, as_records, take
from simulator.matching.batch import Stock


class Rack:
    """A part has a place in its bin from when it is gauged until a station picks it up.

    Meanwhile it is *new*, then *offered* to the method in a batch, then matched. What the method
    leaves stays offered, to join the next batch.
    """

    def __init__(
        self,
        supply: Supply,
        edges: Floats,
        quantity: int | None,
        count_places: bool,
        log: EventLog | None,
    ):
        self.name, self.edges = supply.process.name, edges
        self.new: deque[Part] = deque()
        self.offered: list[deque[Part]] = [deque() for _ in edges[1:]]
        self.held: list[tuple[Part, simpy.Event]] = []  # by blocked machines, longest wait first
        # One item for each good part that is yet to be begun; the machines share them.
        self.orders = repeat(None) if quantity is None else repeat(None, quantity)
        self.running = supply.machines  # those neither blocked nor finished
        self.wake_at: float = 1  # the number of new parts that the dispatcher wants to hear of
        # Counting costs time for every part, so it is done only where the count is used.
        self.places = [0] * len(self.offered) if count_places else None
        self._capacity = supply.bin_capacity or math.inf
        self._log = log

    @property
    def unmatched(self) -> int:
        return len(self.new) + sum(map(len, self.offered))

    def admit(self, part: Part) -> bool:
        """Put a part in its bin, if there is room."""
        assert self.places is not None
        if self.places[part[BIN]] >= self._capacity:
            return False
        self.places[part[BIN]] += 1
        self.new.append(part)
        if self._log:
            self._log.add(self.name, part, "binned")
        return True

    def release(self, part: Part) -> None:
        """Free a part's place. A machine that is blocked for want of it fills it, and goes on."""
        if self.places is None:
            return
        self.places[part[BIN]] -= 1
        for index, (waiting, resume) in enumerate(self.held):
            if self.admit(waiting):
                del self.held[index]
                self.running += 1
                resume.succeed()
                return

    def offer(self, most: int) -> None:
        """Add the oldest new parts to the batch."""
        offered = self.offered
        for part in take(self.new, min(most, len(self.new))):
            offered[part[BIN]].append(part)

    def stock(self, with_parts: bool) -> Stock:
        counts = np.array([len(parts) for parts in self.offered])
        if not with_parts:
            return Stock(self.name, self.edges, counts)
        records = as_records(chain.from_iterable(self.offered))
        records = records[_oldest_first(records)]
        return Stock(self.name, self.edges, counts, records["bin"], records["reading"])

    def take_oldest(self, bins: list[int], counts: list[int]) -> list[Part]:
        """Remove so many of the oldest offered parts from each of these bins in turn."""
        queues = map(repeat, map(self.offered.__getitem__, bins), counts)
        return list(map(deque.popleft, chain.from_iterable(queues)))

    def take_picks(self, picks: Ints) -> list[Part]:
        """Remove single parts, named by their place in `stock`."""
        offered, chosen = self.clear_offered(), picks.tolist()
        parts = [offered[index] for index in _oldest_first(as_records(offered)).tolist()]
        for index in sorted(set(range(len(parts))).difference(chosen)):
            self.offered[parts[index][BIN]].append(parts[index])
        return [parts[index] for index in chosen]

    def clear_offered(self) -> list[Part]:
        return [part for parts in self.offered for part in take(parts, len(parts))]

    def blocking_bins(self) -> list[int]:
        return sorted({part[BIN] for part, _ in self.held})

    def oldest_in(self, bin_: int) -> Part:
        """The oldest unmatched part in a bin that holds one."""
        if self.offered[bin_]:
            return self.offered[bin_][0]
        return next(part for part in self.new if part[BIN] == bin_)

    def remove(self, part: Part) -> None:
        """Take out the part that `oldest_in` gave."""
        (self.offered[part[BIN]] or self.new).remove(part)


def _oldest_first(records: np.ndarray) -> Ints:
    return np.lexsort((records["serial"], records["made"]))
