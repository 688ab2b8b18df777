"""One component's bins, and the state of the machines that fill them."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import chain, islice, repeat

import numpy as np
import simpy

from simulator.arrays import Floats, Ints
from simulator.ceilings import MAX_PARTS
from simulator.line.events import EventLog
from simulator.line.model import Supply
from simulator.line.register import Part, Register, rows_of
from simulator.product.component import Component

NO_LIMIT = MAX_PARTS


class Rack:
    """A part has a place in its bin from when it is gauged until a station picks it up.

    Meanwhile it is *new*, then *offered* to the method, then matched. What the method leaves stays
    offered. Parts with one mark share one bin.
    """

    def __init__(
        self, component: Component, supply: Supply, register: Register, log: EventLog | None
    ):
        self.component, self.name, self.register = component, component.name, register
        self.places = [0] * component.marks  # taken, in each bin
        self.new: deque[Part] = deque()
        self.offered: list[deque[Part]] = [deque() for _ in self.places]
        self.dealt = 0  # parts that are no longer new
        self.arrivals: list[Part] = []  # since the ledger last looked
        self.capacity = supply.bin_capacity or NO_LIMIT  # of each bin
        self.room = NO_LIMIT  # for new parts; only a pool sets a limit
        self.wake_at = 1  # the number of new parts that the dispatcher wants to hear of
        # One item for each good part that is yet to be begun; the machines share them.
        self.orders = repeat(None) if supply.quantity is None else repeat(None, supply.quantity)
        self.running = supply.machines  # those that neither wait nor have finished
        self.held: list[tuple[Part, simpy.Event]] = []  # by blocked machines, longest wait first
        self._log = log

    @property
    def leftovers(self) -> int:
        return sum(map(len, self.offered))

    @property
    def counts(self) -> Ints:
        """Of the offered parts, per mark."""
        return np.fromiter(map(len, self.offered), np.int64, len(self.offered))

    def places_by(self, columns: int) -> list[int]:
        """`places`, with neighbouring marks added up until so many numbers are left."""
        if columns == len(self.places):
            return self.places.copy()
        return np.reshape(self.places, (columns, -1)).sum(axis=1).tolist()

    def readings_of(self, parts: Part | Ints) -> Floats:
        """Of one part, or parts × features."""
        return self.register.readings[parts, : len(self.component.edges)]

    def admit(self, part: Part) -> bool:
        """Put a part in its bin, if there is room."""
        mark = self.register.mark[part]
        if self.places[mark] >= self.capacity or len(self.new) >= self.room:
            return False
        self.places[mark] += 1
        self.new.append(part)
        self.arrivals.append(part)
        if self._log:
            self._log.add(self.name, part, "binned")
        return True

    def pass_through(self, part: Part) -> None:
        """Count in a part that was made to suit. It stays with its mates, and needs no room."""
        self.places[self.register.mark[part]] += 1
        self.dealt += 1
        self.arrivals.append(part)
        if self._log:
            self._log.add(self.name, part, "kept")

    def release(self, part: Part) -> None:
        """Free the place of a part that leaves unmatched."""
        self.places[self.register.mark[part]] -= 1
        self.unblock()

    def unblock(self) -> None:
        """Let the machine go on that has waited longest, of those whose part now finds room."""
        for index, (waiting, resume) in enumerate(self.held):
            if self.admit(waiting):
                del self.held[index]
                self.running += 1
                resume.succeed()
                return

    def take_new(self, most: int) -> list[Part]:
        """Remove the oldest new parts."""
        parts = list(_pop_oldest(repeat(self.new, min(most, len(self.new)))))
        self.dealt += len(parts)
        return parts

    def take_one(self, place: int) -> Part:
        """Remove a new part, by its place from the oldest."""
        part = self.new[place]
        del self.new[place]
        self.dealt += 1
        return part

    def offer(self, most: int) -> int:
        """Add the oldest new parts to the batch. Returns how many there were."""
        parts = self.take_new(most)
        rows = rows_of(parts)
        self.register.serials[rows] = np.arange(self.dealt - len(parts), self.dealt)
        for part, mark in zip(parts, self.register.marks[rows].tolist(), strict=True):
            self.offered[mark].append(part)
        return len(parts)

    def look(self, depth: int | None, newest: bool) -> Ints:
        """The offered parts, oldest first: of each bin, its `depth` oldest or newest."""
        bins = (islice(reversed(own) if newest else own, depth) for own in self.offered if own)
        rows = np.fromiter(chain.from_iterable(bins), np.int64)
        return rows[self.register.serials[rows].argsort()]

    def take_oldest(self, marks: list[int], counts: list[int]) -> list[Part]:
        """Remove so many of the oldest offered parts with each of these marks in turn."""
        bins = map(repeat, map(self.offered.__getitem__, marks), counts)
        return list(_pop_oldest(chain.from_iterable(bins)))

    def take_these(self, parts: Sequence[Part], newest: bool) -> None:
        """Remove offered parts, searching each bin from the end that `look` showed."""
        chosen = set(parts)
        for mark, wanted in Counter(map(self.register.mark.__getitem__, parts)).items():
            own = self.offered[mark]
            pop, restore = (own.pop, own.extend) if newest else (own.popleft, own.extendleft)
            passed = []
            while wanted:
                if (part := pop()) in chosen:
                    wanted -= 1
                else:
                    passed.append(part)
            restore(reversed(passed))

    def clear_offered(self) -> list[Part]:
        return [part for own in self.offered for part in _pop_oldest(repeat(own, len(own)))]

    def blocking_marks(self) -> list[int]:
        return sorted({self.register.mark[part] for part, _ in self.held})

    def oldest_with(self, mark: int) -> Part:
        """The oldest unmatched part in a bin that holds one."""
        if self.offered[mark]:
            return self.offered[mark][0]
        return next(part for part in self.new if self.register.mark[part] == mark)

    def remove(self, part: Part) -> None:
        """Take out the part that `oldest_with` gave."""
        if offered := self.offered[self.register.mark[part]]:
            offered.popleft()
        else:
            self.take_one(self.new.index(part))


def _pop_oldest(queues: Iterable[deque[Part]]) -> Iterable[Part]:
    return map(deque.popleft, queues)
