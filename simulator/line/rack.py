"""One component's bins, and the state of the machines that fill them."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import chain, islice, repeat
from operator import attrgetter

import numpy as np
import simpy

from simulator.arrays import Ints
from simulator.ceilings import MAX_PARTS
from simulator.line.events import EventLog
from simulator.line.model import Supply
from simulator.line.part import Part
from simulator.product.component import Component

NO_LIMIT = MAX_PARTS


class Rack:
    """A part has a place in its bin from when it is gauged until a station picks it up.

    Meanwhile it is *new*, then *offered* to the method, then matched. What the method leaves stays
    offered. Parts with one mark share one bin.
    """

    def __init__(self, component: Component, supply: Supply, log: EventLog | None):
        self.component, self.name = component, component.name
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

    def admit(self, part: Part) -> bool:
        """Put a part in its bin, if there is room."""
        if self.places[part.mark] >= self.capacity or len(self.new) >= self.room:
            return False
        self.places[part.mark] += 1
        self.new.append(part)
        self.arrivals.append(part)
        if self._log:
            self._log.add(self.name, part, "binned")
        return True

    def pass_through(self, part: Part) -> None:
        """Count in a part that was made to suit. It stays with its mates, and needs no room."""
        self.places[part.mark] += 1
        self.dealt += 1
        self.arrivals.append(part)
        if self._log:
            self._log.add(self.name, part, "kept")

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
        for serial, part in enumerate(parts, self.dealt):
            part.serial = serial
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
        for part in parts:
            self.offered[part.mark].append(part)
        return len(parts)

    def look(self, depth: int | None, newest: bool) -> list[Part]:
        """The offered parts, oldest first: of each bin, its `depth` oldest or newest."""
        bins = (islice(reversed(own) if newest else own, depth) for own in self.offered if own)
        return sorted(chain.from_iterable(bins), key=attrgetter("serial"))

    def take_oldest(self, marks: list[int], counts: list[int]) -> list[Part]:
        """Remove so many of the oldest offered parts with each of these marks in turn."""
        bins = map(repeat, map(self.offered.__getitem__, marks), counts)
        return list(_pop_oldest(chain.from_iterable(bins)))

    def take_these(self, parts: Sequence[Part], newest: bool) -> None:
        """Remove offered parts, searching each bin from the end that `look` showed."""
        chosen = set(parts)
        for mark, wanted in Counter(part.mark for part in parts).items():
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
        return sorted({part.mark for part, _ in self.held})

    def oldest_with(self, mark: int) -> Part:
        """The oldest unmatched part in a bin that holds one."""
        if self.offered[mark]:
            return self.offered[mark][0]
        return next(part for part in self.new if part.mark == mark)

    def remove(self, part: Part) -> None:
        """Take out the part that `oldest_with` gave."""
        if self.offered[part.mark]:
            self.offered[part.mark].popleft()
        else:
            self.take_one(self.new.index(part))


def _pop_oldest(queues: Iterable[deque[Part]]) -> Iterable[Part]:
    return map(deque.popleft, queues)
