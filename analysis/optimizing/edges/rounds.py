"""The search for one design's edges: lattices first, then small moves, then needless bins out."""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from analysis.optimizing.bench import Bench, Step, Tried
from analysis.optimizing.edges.climbing import Climb, Prune, Way
from simulator.product.binning import RULES

_CLIMBERS = (4, 8)  # side by side: for a small budget, and for a large one
_LARGE = 2_000
_ROUNDS = 24
_LATTICES = 0.2  # of the budget
_KEPT = 0.9  # of what a design builds: new edges must not narrow the fit by building less
_OF_OUTPUT = ("assemblies", "throughput", "surplus", "zero_surplus", "cost_per_good")
_NEEDLESS = 0.01  # of the gain: what may be given back for fewer bins


def search_edges(
    bench: Bench, step: Step, start: Tried, budget: int, seed: int
) -> tuple[Tried, int]:
    """The best edges for the design that `step` tried, and how many needless bins they lost."""
    step = _guarding_output(step, start)
    product, end = bench.models[step.design].product, bench.trials + budget
    inner = sum(len(own) - 2 for c in product.components for own in c.edges.values())
    best = _climb(bench, step, start, budget - min(inner, budget // 4), seed)
    if bench.trials == end:
        return best, 0
    gain = start.rank(step.aims).loss - best.rank(step.aims).loss
    allowance = _NEEDLESS * gain if 0 < gain < np.inf else 0.0
    prune = Prune(**vars(step), best=best, trials=end - bench.trials, allowance=allowance)
    (pruned,) = bench.do([prune])
    # Where edges have no bearing on the aims, every bin would seem needless.
    if not (pruned.gains and pruned.rank(step.aims) < start.rank(step.aims)):
        return best, 0
    before = sum(len(own) - 2 for own in best.edges) if best.edges else inner
    return pruned, before - sum(len(own) - 2 for own in pruned.edges)


def _climb(bench: Bench, step: Step, start: Tried, budget: int, seed: int) -> Tried:
    """In rounds. From time to time, the worst climber gives up and joins the best."""
    climbers, end = [start] * _CLIMBERS[budget >= _LARGE], bench.trials + budget
    each = max(math.ceil(budget / len(climbers) / _ROUNDS), len(RULES))
    lattice_rounds = math.ceil(_LATTICES * budget / len(climbers) / each)
    for number in count():
        before, climbs = bench.trials, []
        for c, climber in enumerate(climbers):
            way: Way = "lattices" if number < lattice_rounds else "nudges"
            if (trials := min(each, end - before - c * each)) > 0:
                way, own_seed = way if number or c else "rules", (seed, number, c)
                climbs.append(
                    Climb(**vars(step), best=climber, trials=trials, way=way, seed=own_seed)
                )
        for c, tried in enumerate(bench.do(climbs)):
            climbers[c] = tried if tried.table else climbers[c]
        climbers.sort(key=lambda own: own.rank(step.aims))
        if number >= lattice_rounds:
            if bench.trials == before:  # the budget is spent, or no new edges are left to try
                break
            if budget < _LARGE or number % 2:
                climbers[-1] = climbers[0]
    return min(start, climbers[0], key=lambda own: own.rank(step.aims))


def _guarding_output(step: Step, start: Tried) -> Step:
    """Unless the user has said what output is worth."""
    aims = step.aims
    if any(key in _OF_OUTPUT for key in (aims.best, *(own.metric for own in aims.requirements))):
        return step
    least = _KEPT * float(np.nan_to_num(start.table[1]).mean())
    return replace(step, aims=replace(aims, least_output=least))
