"""Serving lead parts from the pools, and what is done on a miss. The line and a plan share it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Literal

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Settings
from simulator.matching.pools.judge import ByBin, ByReading
from simulator.matching.pools.pool import Pool
from simulator.matching.pools.search import NEAREST, Mate, Rule, search
from simulator.product.product import Product


@dataclass(slots=True)
class Move:
    """After a purge, the same lead is served again once the pools have filled."""

    kind: Literal["build", "skip", "purge"]
    # The parts that leave the pools, each as its component and its place at the time it leaves.
    taken: list[tuple[int, int]]
    missed: bool  # this lead has only now been found to have no mate within limits


class Server:
    def __init__(self, product: Product, settings: Settings, rule: Rule):
        self._product, self._settings, self._rule = product, settings, rule
        self._judge = (ByReading if settings.by_reading else ByBin)(product)
        self.pools = {
            c: Pool(own, max(settings.pool, own.per_assembly), settings.by_reading)
            for c, own in enumerate(product.components)
            if c != settings.lead
        }
        owners = [position.component for position in product.positions]
        self._first = owners.index(settings.lead)  # the lead's position
        self._features = len(product.components[settings.lead].edges)
        self._owners = [c for c in owners if c != settings.lead]
        self._mates = [Mate(p, self.pools[c]) for p, c in enumerate(owners) if c != settings.lead]
        self._arrivals = count()
        self._trying_again = False

    def add(self, component: int, mark: int, readings: Floats) -> None:
        self.pools[component].add(next(self._arrivals), mark, readings)

    def serve(
        self,
        leads: Sequence[int],
        marks: Ints,
        readings: Floats,
        more_to_come: Callable[[int], bool],
    ) -> Move:
        """Serve one assembly's worth of the lead: these rows of `marks` and `readings`.

        `more_to_come` is asked of a component, before its pool is purged.
        """
        judge, on_miss = self._judge, self._settings.on_miss
        lead = judge.offsets
        for step, row in enumerate(leads):
            seen = marks[row : row + 1], readings[row, : self._features, None]
            lead = lead + judge.adds(self._first + step, *seen)
        places, within = search(judge, self._rule, lead, self._mates)
        if not within and self._rule.costs:
            places, within = search(judge, NEAREST, lead, self._mates)

        missed, self._trying_again = not within and not self._trying_again, False
        if within or on_miss == "build":
            return Move("build", self._take(places), missed)
        renewable = [c for c in self.pools if more_to_come(c)]
        if on_miss == "skip" or not renewable or (missed and not self._could_ever_fit(lead)):
            return Move("skip", [], missed)
        oldest = min(renewable, key=lambda c: self.pools[c].arrivals[0])
        self.pools[oldest].remove(0)
        self._trying_again = True
        return Move("purge", [(oldest, 0)], missed)

    def _take(self, places: list[int]) -> list[tuple[int, int]]:
        taken: list[tuple[int, int]] = []
        for step, place in enumerate(places):
            c = self._owners[step]
            for other, gone in taken:
                place -= other == c and gone < place
            self.pools[c].remove(place)
            taken.append((c, place))
        return taken

    def _could_ever_fit(self, lead: Floats) -> bool:
        """Whether mates within tolerance could suit it. If not, purging would never end."""
        if not self._settings.by_reading:
            return search(self._judge, NEAREST, lead, self._every_mark)[1]
        spans = [self._product.spans[mate.position] for mate in self._mates]
        least = np.sum([low.min(axis=1, keepdims=True) for low, _ in spans], axis=0)
        most = np.sum([high.max(axis=1, keepdims=True) for _, high in spans], axis=0)
        return bool(self._judge.within_limits(self._judge.at_best(lead, least, most))[0])

    @cached_property
    def _every_mark(self) -> list[Mate]:
        mates = []
        for position, pool in self._mates:
            every = Pool(pool.component, pool.component.marks, by_reading=False)
            for mark in range(every.size):
                every.add(mark, mark, np.empty(0))
            mates.append(Mate(position, every))
        return mates
