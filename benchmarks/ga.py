"""The multistage GA on the paper's second case, against pymoo's GA on the same stages."""

import os
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.optimize import minimize

from benchmarks.batches import case_2, match
from benchmarks.harness import Figure, in_new_process, median_seconds, seconds
from simulator.matching.batch import Batch, GaSettings
from simulator.matching.genetic import ga
from simulator.matching.methods import multistage_ga

SETTINGS = GaSettings()
SEEDS = range(9)
RNG = np.random.default_rng(0)


# The paper's operators for pymoo, each working on the whole population at once.
class StageRange(Problem):
    def __init__(self, batch: Batch, slots: np.ndarray):
        super().__init__(n_var=slots.size, n_obj=1, vtype=int)
        self.shape = slots.shape
        self.low, self.high = (
            np.array(
                [span[end][0, own] for span, own in zip(batch.product.spans, slots, strict=True)]
            )
            for end in (0, 1)
        )

    def _evaluate(self, x, out, **_):
        genes, rows = x.reshape(-1, *self.shape), np.arange(self.shape[0])[:, None]
        out["F"] = self.high[rows, genes].sum(1).max(1) - self.low[rows, genes].sum(1).min(1)


class Roulette(Selection):
    def _do(self, problem, pop, n_select, n_parents, **_):
        ranges = pop.get("F")[:, 0]
        odds = np.exp(-SETTINGS.pressure * (ranges - ranges.min()))
        return RNG.choice(len(pop), (n_select, n_parents), p=odds / odds.sum())


class CutAndSwap(Crossover):
    def __init__(self):
        super().__init__(n_parents=1, n_offsprings=1, prob=SETTINGS.crossover)

    def _do(self, problem, x, **_):
        genes, slots = x.reshape(-1, *problem.shape), problem.shape[1]
        sources = (RNG.integers(1, slots, (*genes.shape[:2], 1)) + np.arange(slots)) % slots
        return np.take_along_axis(genes, sources, 2).reshape(x.shape)


class SwapWithNext(Mutation):
    def _do(self, problem, x, **_):
        genes = x.reshape(-1, problem.shape[1]).copy()
        for position, rows in enumerate(RNG.random(genes.shape[::-1]) < SETTINGS.mutation):
            after = (position + 1) % genes.shape[1]
            genes[rows, position], genes[rows, after] = genes[rows, after], genes[rows, position]
        return genes.reshape(x.shape)


def with_pymoo(batch: Batch, generations: list[int]) -> None:
    for stage, count in zip(multistage_ga.stages(batch), generations, strict=True):
        start = np.argsort(RNG.random((SETTINGS.population, *stage.slots.shape)), axis=2)
        algorithm = GA(
            SETTINGS.population,
            sampling=start.reshape(SETTINGS.population, -1),
            selection=Roulette(),
            crossover=CutAndSwap(),
            mutation=SwapWithNext(),
            eliminate_duplicates=False,
        )
        minimize(StageRange(batch, stage.slots), algorithm, ("n_gen", count), seed=1)


def first_use() -> float:
    batch = case_2()
    return seconds(partial(match, "multistage-ga", batch))


def measure() -> Iterator[Figure]:
    batch, ours, theirs = case_2(), [], []
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        stages = multistage_ga.stages(batch)
        generations = [ga.evolve(batch, stage.slots, rng).generations for stage in stages]
        ours += median_seconds(partial(match, "multistage-ga", batch, seed), rounds=100)
        theirs.append(seconds(partial(with_pymoo, batch, generations)))
    detail = f"{statistics.median(ours) * 1000:.1f} ms against {statistics.median(theirs):.1f} s"
    ratio = statistics.median(np.divide(theirs, ours))
    yield Figure("case 2, times faster than pymoo", ratio, "×", at_least=300, detail=detail)

    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        yield Figure("first use, with compilation", in_new_process(first_use)[0], "s", at_most=5)
        yield Figure("first use in a later process", in_new_process(first_use)[0], "s")
