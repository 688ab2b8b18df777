"""Trading parts between assemblies, so that every fit's stack-ups draw together.

For seats that do not bear on each other that is an assignment problem. It is solved for a block of
parts at a time, so that the work grows in proportion to their number.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.readings.seating import Seating, Seats, neighbourly
from simulator.product.frame import Frame

_BLOCK = 128  # parts; a power of two
_BUDGET = 200_000  # parts that may be dealt into blocks, over all sweeps
_MAX_SWEEPS = 12
_NEGLIGIBLE = 0.01  # a sweep that gains less than this share of the cost is the last


@dataclass(frozen=True, eq=False)
class Trader:
    seating: Seating
    rng: np.random.Generator
    windows: Frame | None = None  # no trade leaves more assemblies outside these
    with_spare: bool = True  # parts that are in no seat may be brought in
    power: int = 2  # of a stack-up's distance from the centre; a high one weighs the furthest most

    def trade(self, picks: Ints, centres: Floats) -> Ints:
        """Picks whose stack-ups lie nearer `centres`, each fit in terms of its yardstick."""
        product, picks, cost = self.seating.product, picks.copy(), np.inf
        in_play = sum(self.seating.batch.totals) if self.with_spare else picks.size
        for sweep in range(min(max(_BUDGET // in_play, 2), _MAX_SWEEPS)):
            for c in range(len(product.components)):
                for chosen in self._rounds(picks, c):
                    seats = self.seating.seats(picks, c, chosen)
                    self._reassign(picks, seats, centres, among_neighbours=sweep % 4 > 0)
            misses = (self.seating.stackups(picks) - centres) / product.yardsticks
            before, cost = cost, float((misses**self.power).sum())
            if cost >= before * (1 - _NEGLIGIBLE):
                break
        return picks

    def _rounds(self, picks: Ints, component: int) -> list[Bools | None]:
        """All of a component's seats at once; or else, in turn, one of each assembly's."""
        seating, each = self.seating, self.seating.product.components[component].per_assembly
        # Were some assemblies outside, fewer failing seats might be more failing assemblies.
        if each == 1 or (
            seating.sharing_no_fit(component)
            and (self.windows is None or seating.good(picks, self.windows).all())
        ):
            return [None]
        turns = self.rng.random((len(picks), each)).argsort(axis=1)
        return [turns == turn for turn in range(each)]

    def _reassign(self, picks: Ints, seats: Seats, centres: Floats, among_neighbours: bool) -> None:
        seating, seated = self.seating, picks[seats.assemblies, seats.positions]
        seat_of = np.full(len(seats.on_offer), -1)
        seat_of[seated] = np.arange(len(seated))
        savable = np.ones(len(seated), bool)  # no fit fails that the seat is not in
        if self.windows is not None:
            held = self.windows.holds(seating.stackups(picks))[seats.assemblies]
            savable[:] = (held | seating.touched[seats.positions]).all(axis=1)
        parts = seats.on_offer.nonzero()[0] if self.with_spare else seated
        for block in self._blocks(seats.component, parts, among_neighbours):
            own = seat_of[block][seat_of[block] >= 0]
            if len(own):
                costs = self._costs(seats, own, block, centres, savable[own])
                chosen = block[linear_sum_assignment(costs)[1]]
                picks[seats.assemblies[own], seats.positions[own]] = chosen

    def _blocks(self, component: int, parts: Ints, among_neighbours: bool) -> list[Ints]:
        """Parts drawn at random make the large moves, and parts of like sizes the fine ones."""
        if len(parts) <= 2 * _BLOCK:
            return [parts]
        parts = self.rng.permutation(parts)
        if among_neighbours:
            features = len(self.seating.product.components[component].edges)
            # Turned and blurred, so that the blocks' borders fall elsewhere each time.
            turned = np.linalg.qr(self.rng.normal(size=(features, features)))[0]
            points = self.seating.points[component][parts, :features] @ turned
            blur = points.std(axis=0) * (_BLOCK / len(parts)) ** (1 / features) / 2
            parts = parts[neighbourly(self.rng.normal(points, blur), _BLOCK)]
        return np.split(parts, range(_BLOCK, len(parts), _BLOCK))

    def _costs(
        self, seats: Seats, own: Ints, parts: Ints, centres: Floats, savable: Bools
    ) -> Floats:
        """Seats × parts."""
        seating, product = self.seating, self.seating.product
        turns = seats.positions[own] - product.columns[seats.component].start
        adds = seating.matrices[seats.component] @ seating.points[seats.component][parts].T
        costs, outside = np.zeros((len(own), len(parts))), np.zeros((len(own), len(parts)), bool)
        for f, touched in enumerate(seating.touched[seats.positions[own]].T):
            if not touched.any():
                continue
            sums = {
                s: seats.rest[own[touched], s, None] + adds[turns[touched], s]
                for s in range(f, adds.shape[1], len(product.fits))
            }
            stackups = seating.whole(f, sums)
            costs[touched] += np.square((stackups - centres[f]) / product.yardsticks[f]) ** (
                self.power // 2
            )
            if self.windows is not None:
                outside[touched] |= ~Frame(*(end[f] for end in self.windows)).holds(stackups)
        return np.asarray(costs + (outside & savable[:, None]) * (costs.max() * len(own) + 1))


def aims(seating: Seating, picks: Ints) -> Floats:
    """For each fit its target, or lacking one, the mean of these assemblies."""
    means = seating.stackups(picks).mean(axis=0)
    targets = [fit.target for fit in seating.product.fits]
    return np.array(
        [mean if aim is None else aim for aim, mean in zip(targets, means, strict=True)]
    )
