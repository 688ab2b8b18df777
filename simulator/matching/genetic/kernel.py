"""The genetic algorithm's loop, compiled by Numba.

A chromosome is one permutation of slots per position. The code keeps to scalar loops over arrays
that the caller allocates: that is what keeps the first compilation to a few seconds. Unsigned
indices spare the hottest lines Numba's check for negative ones.
"""

import math
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.compiled import compiled, grade_at
from simulator.units import SAME


class Grading(NamedTuple):
    """The graded parts of the fits."""

    ends: Floats  # as in `Charts`, less the fit's offset
    adds: Floats
    by_reading: Bools
    spreads: Floats


@compiled
def with_grade(grading: Grading, f: int, lower: float, upper: float) -> tuple[float, float]:
    """`Fit.whole_span` for one group."""
    ends, adds, by_reading, spreads = grading
    if not by_reading[f]:
        added = adds[f, grade_at(ends, f, (lower + upper) / 2)]
        return lower + added, upper + added + spreads[f]
    first, last = grade_at(ends, f, lower), grade_at(ends, f, upper)
    lowest, highest = lower + adds[f, first], upper + adds[f, last]
    for grade in range(first, last):
        lowest = min(lowest, ends[f, grade] + adds[f, grade + 1])
        highest = max(highest, ends[f, grade] + adds[f, grade])
    return lowest, highest + spreads[f]


@compiled
def slot_range(
    genes: Ints, one: int, low: Floats, high: Floats, f: int, grading: Grading | None
) -> float:
    """Fit f's range over the groups that chromosome `one` forms, slot by slot."""
    lowest, highest = math.inf, -math.inf
    for place in range(genes.shape[2]):
        lower = upper = 0.0
        for p in range(genes.shape[1]):
            slot = np.uint64(genes[np.uint64(one), p, place])
            lower += low[np.uint64(f), p, slot]
            upper += high[np.uint64(f), p, slot]
        if grading is not None:
            lower, upper = with_grade(grading, f, lower, upper)
        lowest = lower if lower < lowest else lowest
        highest = upper if upper > highest else highest
    return highest - lowest


@compiled
def walk_range(
    genes: Ints,
    one: int,
    low: Floats,
    high: Floats,
    f: int,
    grading: Grading | None,
    held: Ints,
    at: Ints,
) -> float:
    """Fit f's range over the groups met on walking the orders together, as `plan.walk` does.

    `at` is scratch space: each position's place in its order, and the parts left there.
    """
    positions, slots = held.shape
    for p in range(positions):
        at[0, p], at[1, p] = -1, 0
    lowest, highest = math.inf, -math.inf
    while True:
        lower = upper = 0.0
        step = 1 << 62
        for p in range(positions):
            while at[1, p] == 0:
                at[0, p] += 1
                if at[0, p] == slots:
                    return highest - lowest
                at[1, p] = held[p, genes[one, p, at[0, p]]]
            lower += low[f, p, genes[one, p, at[0, p]]]
            upper += high[f, p, genes[one, p, at[0, p]]]
            step = at[1, p] if at[1, p] < step else step
        if grading is not None:
            lower, upper = with_grade(grading, f, lower, upper)
        lowest = lower if lower < lowest else lowest
        highest = upper if upper > highest else highest
        for p in range(positions):
            at[1, p] -= step


@compiled
def evolve(
    genes: Ints,
    children: Ints,
    best: Ints,
    wheel: Floats,
    at: Ints,
    low: Floats,
    high: Floats,
    weights: Floats,
    grading: Grading | None,
    held: Ints | None,
    crossover: float,
    mutation: float,
    pressure: float,
    patience: int,
    rng: np.random.Generator,
) -> int:
    """Evolve the population `genes`. Fill `best`, and return the number of generations.

    Slot s of position p adds between low[f, p, s] and high[f, p, s] to fit f. A chromosome's score
    is the greatest of the fits' ranges, each times its weight.
    """
    population, positions, slots = genes.shape
    best_range = math.inf
    generations = stale = 0
    while True:
        generations += 1
        stale += 1
        for f in range(len(weights)):
            for one in range(population):
                if held is None:
                    score = weights[f] * slot_range(genes, one, low, high, f, grading)
                else:
                    score = weights[f] * walk_range(genes, one, low, high, f, grading, held, at)
                wheel[one] = score if f == 0 or score > wheel[one] else wheel[one]
        leader, least = 0, math.inf
        for one in range(population):
            if wheel[one] < least - SAME:
                leader, least = one, wheel[one]
        if least < best_range - SAME:
            best_range, stale = least, 0
            for p in range(positions):
                for place in range(slots):
                    best[p, place] = genes[leader, p, place]
        if stale >= patience:
            return generations

        # Fitness relative to the leader's gives the same roulette odds, and cannot underflow.
        total = 0.0
        for one in range(population):
            total += math.exp(-pressure * (wheel[one] - least))
            wheel[one] = total

        for child in range(population):
            ball = rng.random() * total
            parent = 0
            for one in range(population - 1):  # no branch to mispredict: faster than bisection
                parent += wheel[one] <= ball
            crossed = rng.random() < crossover
            for p in range(positions):
                source = 1 + int(rng.random() * (slots - 1)) if crossed else 0
                for place in range(slots):
                    source = 0 if source == slots else source
                    children[child, p, place] = genes[parent, p, source]
                    source += 1

        # The gaps between mutated genes are geometric, so one draw skips all the genes between.
        if mutation > 0:
            scale = 1 / math.log1p(-mutation) if mutation < 1 else 0.0
            flat, gene = children.reshape(-1), -1
            while True:
                gap = math.log(1 - rng.random()) * scale
                gene += 1 + (int(gap) if gap < len(flat) else len(flat))
                if gene >= len(flat):
                    break
                is_last = np.uint32(gene + 1) % np.uint32(slots) == 0
                here, following = np.uint64(gene), np.uint64(gene + 1 - slots * is_last)
                flat[here], flat[following] = flat[following], flat[here]
        genes, children = children, genes
