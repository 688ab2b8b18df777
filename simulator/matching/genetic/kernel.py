"""The genetic algorithm's loop, compiled by Numba. Import it only when a GA is about to run.

A chromosome is one permutation of slots per component. Slot s of component c adds between
low[c, s] and high[c, s] to the stack-up. The code keeps to scalar loops over arrays that the
caller allocates: that is what keeps the first compilation to a few seconds. Unsigned indices spare
the hottest lines Numba's check for negative ones.
"""

import math

import numpy as np
from numba import njit

from simulator.arrays import Floats, Ints
from simulator.units import SAME


@njit(cache=True)
def slot_range(genes: Ints, one: int, low: Floats, high: Floats) -> float:
    """The range of the groups that chromosome `one` forms, position by position."""
    lowest, highest = math.inf, -math.inf
    for position in range(genes.shape[2]):
        lower = upper = 0.0
        for c in range(genes.shape[1]):
            slot = np.uint64(genes[np.uint64(one), c, position])
            lower += low[c, slot]
            upper += high[c, slot]
        lowest = lower if lower < lowest else lowest
        highest = upper if upper > highest else highest
    return highest - lowest


@njit(cache=True)
def walk_range(genes: Ints, one: int, low: Floats, high: Floats, held: Ints, at: Ints) -> float:
    """The range of the groups met on walking the orders together, as `plan.walk` does.

    `at` is scratch space: each component's position, and the parts left there.
    """
    components, slots = held.shape
    for c in range(components):
        at[0, c], at[1, c] = -1, 0
    lowest, highest = math.inf, -math.inf
    while True:
        lower = upper = 0.0
        step = 1 << 62
        for c in range(components):
            while at[1, c] == 0:
                at[0, c] += 1
                if at[0, c] == slots:
                    return highest - lowest
                at[1, c] = held[c, genes[one, c, at[0, c]]]
            lower += low[c, genes[one, c, at[0, c]]]
            upper += high[c, genes[one, c, at[0, c]]]
            step = at[1, c] if at[1, c] < step else step
        lowest = lower if lower < lowest else lowest
        highest = upper if upper > highest else highest
        for c in range(components):
            at[1, c] -= step


@njit(cache=True)
def evolve(
    genes: Ints,
    children: Ints,
    best: Ints,
    wheel: Floats,
    at: Ints,
    low: Floats,
    high: Floats,
    held: Ints,
    one_pass: bool,
    crossover: float,
    mutation: float,
    pressure: float,
    patience: int,
    rng: np.random.Generator,
) -> int:
    """Evolve the population `genes`. Fill `best`, and return the number of generations."""
    population, components, slots = genes.shape
    best_range = math.inf
    generations = stale = 0
    while True:
        generations += 1
        stale += 1
        leader, least = 0, math.inf
        for one in range(population):
            if one_pass:
                wheel[one] = walk_range(genes, one, low, high, held, at)
            else:
                wheel[one] = slot_range(genes, one, low, high)
            if wheel[one] < least - SAME:
                leader, least = one, wheel[one]
        if least < best_range - SAME:
            best_range, stale = least, 0
            for c in range(components):
                for position in range(slots):
                    best[c, position] = genes[leader, c, position]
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
            for c in range(components):
                source = 1 + int(rng.random() * (slots - 1)) if crossed else 0
                for position in range(slots):
                    source = 0 if source == slots else source
                    children[child, c, position] = genes[parent, c, source]
                    source += 1

        # The gaps between mutated genes are geometric, so one draw skips all the genes between.
        if mutation > 0:
            scale = 1 / math.log1p(-mutation) if mutation < 1 else 0.0
            flat, place = children.reshape(-1), -1
            while True:
                gap = math.log(1 - rng.random()) * scale
                place += 1 + (int(gap) if gap < len(flat) else len(flat))
                if place >= len(flat):
                    break
                is_last = np.uint32(place + 1) % np.uint32(slots) == 0
                here, following = np.uint64(place), np.uint64(place + 1 - slots * is_last)
                flat[here], flat[following] = flat[following], flat[here]
        genes, children = children, genes
