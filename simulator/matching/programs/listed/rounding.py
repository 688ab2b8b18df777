"""From fractional counts to whole ones: quick ways first, the full integer program last."""

import math

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.programs.listed.groups import Choice
from simulator.matching.programs.listed.program import Program, Relaxed

NODES = 2_000  # branch-and-bound nodes for one integer program
MAX_CANDIDATES = 5_000  # groups in one integer program
POLISH_NODES = 100
POLISH_CANDIDATES = 120
_DIVES = 6


def dive(program: Program, allowed: Bools, relaxed: Relaxed, attempt: int = 0) -> Choice | None:
    """Keep the whole part of each count, solve again for what is left, and so on.

    Where no count reaches one, a group is rounded up; `attempt` varies which.
    """
    groups = program.groups
    held, wanted = groups.held, program.wanted
    taken = np.zeros(len(allowed), np.int64)
    step: Relaxed | None = relaxed
    while step is not None and step.complete:
        counts = step.whole_counts
        if attempt and step is relaxed:
            counts = np.maximum(counts - attempt, 0)  # leave the end of the dive more room
        if not counts.any():
            counts[np.argsort(-step.counts, kind="stable")[attempt % len(counts)]] = 1
        taken[step.groups] += counts
        held, wanted = held - groups.used(step.groups, counts), wanted - int(counts.sum())
        if wanted <= 0:
            choice = Choice(np.flatnonzero(taken), taken[taken > 0])
            return choice if program.fits(choice) else None
        step = program.relax(allowed & groups.possible(held), held, wanted)
    return None


def complete(program: Program, allowed: Bools, relaxed: Relaxed) -> tuple[Choice | None, bool]:
    """Whole counts that make every assembly wanted; failing that, whether none provably exist."""
    for attempt in range(_DIVES):
        if choice := dive(program, allowed, relaxed, attempt):
            return choice, True
    candidates = np.flatnonzero(allowed)
    if len(candidates) <= MAX_CANDIDATES:
        return program.solve_whole(candidates, NODES)
    return program.solve_whole(program.known(allowed), NODES)[0], False


def most(
    program: Program, allowed: Bools, at_least: int, at_most: int
) -> tuple[Choice | None, bool]:
    """The largest plan, and whether it is proven so. No whole plan beats the fractional one."""
    program.wanted = at_most
    relaxed = program.relax(allowed)
    proven = relaxed is not None
    if relaxed is not None:
        program.wanted = math.floor(at_most - relaxed.shortfall + 1e-6)
    stride = 1
    while program.wanted >= at_least:
        relaxed = program.relax(allowed)
        choice, certain = complete(program, allowed, relaxed) if relaxed else (None, False)
        if choice is not None:
            return choice, proven
        proven = proven and certain
        program.wanted -= stride
        stride += not certain
    return None, proven


def cheapest_whole(program: Program, allowed: Bools, cost: Floats, known: Choice) -> Choice:
    """The cheapest whole counts that can be found, given some that make every assembly wanted."""
    program.set_cost(cost)
    relaxed = program.relax(allowed)
    if relaxed is None or not relaxed.complete:
        return known
    dives = (dive(program, allowed, relaxed, attempt) for attempt in range(_DIVES))
    found = next(filter(None, dives), known)
    best = min(found, known, key=program.cost_of)
    # Only a group whose reduced cost is less than the gap can be in a cheaper choice.
    gap = program.cost_of(best) - relaxed.objective
    if gap < 1e-7:
        return best
    candidates: Ints = np.union1d(np.flatnonzero(allowed & (relaxed.reduced < gap)), best.groups)
    if len(candidates) > POLISH_CANDIDATES:
        if found is not known:
            return best
        candidates = np.union1d(program.known(allowed), best.groups)
    polished, _ = program.solve_whole(candidates, POLISH_NODES, best)
    return min(best, polished or best, key=program.cost_of)
