"""Bringing the most assemblies inside given windows, by reseating one component at a time."""

from functools import cached_property

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.compiled import charts_of
from simulator.matching.readings.augmenting import NONE, Tree, Wishes, augment
from simulator.matching.readings.seating import Seating, Seats, neighbourly
from simulator.product.frame import Frame
from simulator.units import SAME

_BUDGET = 600_000  # seats that one `fill` may reseat, over all its sweeps
_MAX_SWEEPS = 60
_TURNS = 8  # in which assemblies that compete for parts are served


class _Index:
    """One component's parts as the leaves of a tree."""

    def __init__(self, points: Floats, features: int):
        self.leaves = leaves = 1 << (len(points) - 1).bit_length()
        order = neighbourly(points[:, :features])
        self.part_at = np.full(2 * leaves, NONE)  # by node
        self.part_at[leaves : leaves + len(order)] = order
        self.leaf_of = leaves + np.argsort(order)  # by part
        least = points[np.where(self.part_at == NONE, order[-1], self.part_at)]
        self.tree = Tree(least, most := least.copy())
        while leaves := leaves // 2:
            left, right = (np.s_[2 * leaves + side : 4 * leaves : 2] for side in (0, 1))
            least[leaves : 2 * leaves] = np.minimum(least[left], least[right])
            most[leaves : 2 * leaves] = np.maximum(most[left], most[right])


class Matching:
    """Seats, each with a part that brings the fits it is in inside their windows, or with none."""

    def __init__(self, index: _Index, wishes: Wishes):
        self._index, self._wishes = index, wishes
        self._leaf_of = np.full(len(wishes.rest), NONE)
        self._seat_of = np.full(2 * index.leaves, NONE)

    @property
    def parts(self) -> Ints:
        """For each seat, its part or NONE."""
        return np.where(self._leaf_of == NONE, NONE, self._index.part_at[self._leaf_of])

    def start_with(self, seats: Ints, parts: Ints) -> None:
        self._leaf_of[seats] = leaves = self._index.leaf_of[parts]
        self._seat_of[leaves] = seats

    def grow(self, asking: Ints, on_offer: Bools) -> Ints:
        """Serve as many more of these seats as the parts allow. What is matched stays so.

        Returns the seats that compete for too few parts.
        """
        nodes = np.zeros(len(self._seat_of), bool)
        nodes[self._index.leaf_of[on_offer]] = True
        layers, scratch = (
            np.zeros(len(nodes), np.int64),
            np.empty((3, len(self._leaf_of)), np.int64),
        )
        matching = self._leaf_of, self._seat_of
        short = augment(self._index.tree, self._wishes, asking, nodes, *matching, layers, scratch)
        return np.asarray(scratch[0, :short])


class Filler:
    def __init__(self, seating: Seating, rng: np.random.Generator):
        self.seating, self._rng = seating, rng
        components = seating.product.components
        # Of two components, the parts of the scarcer are all in use, so one matching does it all.
        self.is_exact = len(components) == len(seating.product.positions) <= 2
        worth = np.divide(seating.batch.totals, [own.per_assembly for own in components])
        self.most_plentiful_first: list[int] = np.argsort(-worth, kind="stable").tolist()

    def fill(self, picks: Ints, windows: Frame, patience: int) -> Ints:
        """Picks with no fewer good assemblies. It stops after `patience` sweeps without a gain."""
        if self.is_exact:
            return self._reseat(picks, self.most_plentiful_first[0], windows)
        components = self.seating.product.components
        most, stale = -1, 0
        for _ in range(min(max(_BUDGET // picks.size, 1), _MAX_SWEEPS)):
            good = int(self.seating.good(picks, windows).sum())
            most, stale = (good, 0) if good > most else (most, stale + 1)
            if good == len(picks) or stale == patience:
                break
            for c in self.most_plentiful_first:
                each = components[c].per_assembly
                if each > 1 and self.seating.sharing_no_fit(c):
                    picks = self._reseat_all(picks, c, windows)
                for _ in range(each):
                    picks = self._reseat(picks, c, windows)
        return picks

    def matching(self, seats: Seats, windows: Frame) -> Matching:
        product = self.seating.product
        columns = product.columns[seats.component]
        touched = self.seating.touched[columns]
        wishes = Wishes(
            np.ascontiguousarray(seats.rest),
            seats.positions - columns.start,
            np.ascontiguousarray(self.seating.matrices[seats.component]),
            np.ascontiguousarray(np.where(touched, windows.lower - SAME, -np.inf)),
            np.ascontiguousarray(np.where(touched, windows.upper + SAME, np.inf)),
            *charts_of(product.fits),
        )
        return Matching(self._indexes[seats.component], wishes)

    @cached_property
    def _indexes(self) -> list[_Index]:
        pairs = zip(self.seating.points, self.seating.product.components, strict=True)
        return [_Index(points, len(component.edges)) for points, component in pairs]

    def _reseat(self, picks: Ints, component: int, windows: Frame) -> Ints:
        """Fill one seat in each assembly afresh: one that is in a failing fit, or else any."""
        seating = self.seating
        failing = ~windows.holds(seating.stackups(picks))
        if not failing.any():
            return picks
        at_fault = failing @ seating.touched[seating.product.columns[component]].T
        odds = at_fault + self._rng.random(at_fault.shape)
        seats = seating.seats(picks, component, odds == odds.max(axis=1, keepdims=True))
        matching, good = self.matching(seats, windows), ~failing.any(axis=1)
        matching.start_with(np.flatnonzero(good), picks[good, seats.positions[good]])
        # First the assemblies that this part alone can save. The others may then be saved later.
        beyond_help = (failing & ~seating.touched[seats.positions]).any(axis=1)
        for asking in ~good & ~beyond_help, beyond_help:
            if asking.any():
                matching.grow(np.flatnonzero(asking), seats.on_offer)
        return self._seated(picks, seats, matching)

    def _reseat_all(self, picks: Ints, component: int, windows: Frame) -> Ints:
        """Fill all of a component's seats at once, unless that leaves fewer assemblies good.

        An assembly needs every one of its seats filled. So where parts are short, the assemblies
        that compete for the most of them are served last.
        """
        seating, size = self.seating, len(picks)
        seats, held = seating.seats(picks, component), windows.holds(seating.stackups(picks))
        served = (held[seats.assemblies] | ~seating.touched[seats.positions]).all(axis=1)
        if served.all():
            return picks
        matching, seated = self.matching(seats, windows), picks[seats.assemblies, seats.positions]
        matching.start_with(np.flatnonzero(served), seated[served])
        competing = matching.grow(np.flatnonzero(~served), seats.on_offer)
        if len(competing):
            each = len(seated) // size
            claims = np.bincount(seats.assemblies[competing], minlength=size)
            unserved = np.bincount(seats.assemblies, matching.parts == NONE, size)
            in_reach = seating.touched[seating.product.columns[component]].any(axis=0)
            lost = (~held & ~in_reach).any(axis=1)
            order = np.lexsort((self._rng.random(size), unserved, claims, lost))
            matching = self.matching(seats, windows)
            for turn in np.array_split(np.arange(len(seated)).reshape(size, each)[order], _TURNS):
                matching.grow(turn.ravel(), seats.on_offer)
        found = self._seated(picks, seats, matching)
        return found if seating.good(found, windows).sum() >= held.all(axis=1).sum() else picks

    def _seated(self, picks: Ints, seats: Seats, matching: Matching) -> Ints:
        """The seats still empty take any parts, which gives the next component a fresh start."""
        parts, free = matching.parts, seats.on_offer.copy()
        empty = parts == NONE
        free[parts[~empty]] = False
        parts[empty] = self._rng.permutation(free.nonzero()[0])[: empty.sum()]
        picks = picks.copy()
        picks[seats.assemblies, seats.positions] = parts
        return picks
