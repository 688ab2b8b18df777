"""The search over free keys: every combination if they are few, else differential evolution."""

import itertools
import math
from collections.abc import Callable, Iterable
from contextlib import suppress

import numpy as np

from analysis.optimizing.aims import Rank
from analysis.optimizing.freedom import Freedom
from simulator.arrays import Floats
from simulator.deferred import Deferred

optimize = Deferred("scipy.optimize")
qmc = Deferred("scipy.stats.qmc")

Point = tuple[int, ...]  # for each key, a place in its list of values
Trying = Callable[[list[Point]], list[Rank]]

_EVOLVING = 0.6  # of the trials that are left; the rest are for refining the best point
_FRUITLESS = 3  # fresh starts that find no new point, after which the search ends


class _BudgetSpentError(Exception):
    pass


def search_keys(freedom: Freedom, trying: Trying, budget: int, seed: int) -> None:
    """Calls `trying` on at most `budget` points, none twice."""
    search = _KeySearch(freedom, trying, budget, np.random.default_rng(seed))
    if freedom.combinations <= budget:
        trying(list(itertools.product(*map(range, search.sizes))))
        return
    fruitless = 0
    with suppress(_BudgetSpentError):
        while fruitless < _FRUITLESS:
            before = len(search.ranks)
            search.evolve(before + _EVOLVING * (budget - before))
            search.refine()
            fruitless += len(search.ranks) == before


class _KeySearch:
    def __init__(self, freedom: Freedom, trying: Trying, budget: int, rng: np.random.Generator):
        self._trying, self._budget, self._rng = trying, budget, rng
        self.sizes = np.array([len(own) for own in freedom.values.values()])
        self._ordered = [k for k, key in enumerate(freedom.values) if key in freedom.ranges]
        self.ranks: dict[Point, Rank] = {}

    def evolve(self, until: float) -> None:
        """From a population that is spread out, but has the best point so far."""
        keys = len(self.sizes)
        population = qmc.LatinHypercube(keys, seed=self._rng).random(4 + 3 * keys) * self.sizes
        if self.ranks:
            population[0] = np.add(self._best(), 0.5)
        optimize.differential_evolution(
            self._energies,
            [(0, size - 1) for size in self.sizes],
            init=population - 0.5,
            integrality=[True] * keys,
            callback=lambda *_, **__: len(self.ranks) >= until,
            maxiter=self._budget,
            mutation=(0.4, 0.9),
            recombination=0.9,
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
            seed=self._rng,
        )

    def refine(self) -> None:
        """Step from the best point along each range, and halve the steps when none gains.

        Evolution is slow to find the very place where a requirement is just met.
        """
        leaders = sorted(self.ranks, key=self.ranks.__getitem__)[: 2 + len(self.sizes)]
        steps = np.maximum(np.ptp(leaders, axis=0) // 2, 2)
        while True:
            best = self._best()
            moves = [
                sign * steps * (np.arange(len(steps)) == k)
                for k in self._ordered
                for sign in (-1, 1)
            ]
            self._try(np.clip(best + move, 0, self.sizes - 1) for move in moves)
            if self._best() == best:
                if (steps[self._ordered] == 1).all():
                    return
                steps = np.maximum(steps // 2, 1)

    def _best(self) -> Point:
        return min(self.ranks, key=self.ranks.__getitem__)

    def _try(self, places: Iterable[Floats]) -> list[Rank]:
        points = [tuple(np.rint(own).astype(int).tolist()) for own in places]
        new = [own for own in dict.fromkeys(points) if own not in self.ranks]
        new = new[: self._budget - len(self.ranks)]
        self.ranks.update(zip(new, self._trying(new), strict=True))
        if len(self.ranks) == self._budget:
            raise _BudgetSpentError
        return [self.ranks[own] for own in points]

    def _energies(self, population: Floats) -> Floats:
        """A number for each point that keeps the order of their ranks."""
        ranks = self._try(population.T)
        losses = (abs(own.loss) for own in self.ranks.values())
        scale = next((own for own in losses if 0 < own < math.inf), 1)
        return np.array(
            [
                4 + 2 * own.faults - 1 / (1 + own.shortfall)
                if own.faults or own.shortfall
                else math.atan(own.loss / scale)
                for own in ranks
            ]
        )
