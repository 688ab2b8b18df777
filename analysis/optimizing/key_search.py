"""The search over free keys: every combination if they are few, else differential evolution."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from analysis.optimizing.aims import Rank
from simulator.arrays import Floats
from simulator.deferred import Deferred

optimize = Deferred("scipy.optimize")
qmc = Deferred("scipy.stats.qmc")

Point = tuple[int, ...]  # for each key, a place in its list of values
Trying = Callable[[list[Point]], list[Rank]]

_GENERATIONS = 200
_FRUITLESS = 3  # fresh starts that find no new point, after which the search ends


class _BudgetSpentError(Exception):
    pass


def search_keys(sizes: Sequence[int], trying: Trying, budget: int, seed: int) -> None:
    """Calls `trying` on at most `budget` points, none twice. `sizes` are the lists' lengths."""
    if math.prod(sizes) <= budget:
        trying(list(itertools.product(*map(range, sizes))))
        return
    ranks: dict[Point, Rank] = {}

    def energies(population: Floats) -> Floats:
        points = [tuple(own) for own in np.rint(population.T).astype(int).tolist()]
        new = [own for own in dict.fromkeys(points) if own not in ranks][: budget - len(ranks)]
        ranks.update(zip(new, trying(new), strict=True))
        if len(ranks) == budget:
            raise _BudgetSpentError
        return np.array([_energy(ranks[own], ranks) for own in points])

    rng, fruitless = np.random.default_rng(seed), 0
    try:
        while fruitless < _FRUITLESS:
            before = len(ranks)
            _evolve(energies, np.array(sizes), min(ranks, key=ranks.__getitem__, default=None), rng)
            fruitless += len(ranks) == before
    except _BudgetSpentError:
        return


def _evolve(
    energies: Callable[[Floats], Floats],
    sizes: Floats,
    best: Point | None,
    rng: np.random.Generator,
) -> None:
    """Until the population agrees. It starts spread out, but keeps the best point so far."""
    population = qmc.LatinHypercube(len(sizes), seed=rng).random(4 + 4 * len(sizes)) * sizes - 0.5
    if best is not None:
        population[0] = best
    optimize.differential_evolution(
        energies,
        [(0, size - 1) for size in sizes],
        init=population,
        integrality=[True] * len(sizes),
        maxiter=_GENERATIONS,
        mutation=(0.4, 0.9),
        recombination=0.9,
        tol=0,
        polish=False,
        updating="deferred",
        vectorized=True,
        seed=rng,
    )


def _energy(rank: Rank, ranks: dict[Point, Rank]) -> float:
    """One number that keeps the order of ranks. It is scaled by the first loss that was seen."""
    if rank.faults or rank.shortfall:
        return 4 + 2 * rank.faults + 1 - 1 / (1 + rank.shortfall)
    scale = next((abs(own.loss) for own in ranks.values() if 0 < abs(own.loss) < math.inf), 1)
    return math.atan(rank.loss / scale)
