"""Improving a plan by trades: some assemblies each give up a bundle, and get the best one back.

Who gets which is an assignment problem, and is solved exactly. So a trade never raises the cost.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs.traded.bundles import Bundles, Progress
from simulator.matching.programs.traded.costs import Cost

TRADERS = 96  # assemblies in one trade
_MOST_TRADES = 8  # times the patience


def traded(
    batch: Batch, plan: Plan, cost: Cost, bundles: Bundles, patience: int, most: int
) -> Plan:
    """Trade until nothing costs anything, or until `patience` trades in a row gain little.

    Of a plan of more than `most` assemblies, only some of each group take part.
    """
    moving = plan.counts
    if plan.assemblies > most:
        moving = np.minimum(moving, max(most // len(moving), 1))
    spare = [held - own for held, own in zip(batch.counts, plan.used(batch.product), strict=True)]
    marks = plan.marks.repeat(moving, axis=0)
    terms = bundles.terms(cost, marks)
    costs, progress = cost.overall(terms.sum(axis=0)), Progress(patience)
    for _ in range(_MOST_TRADES * patience):
        if not (total := costs.sum()) or progress.stalls_at(total):
            break
        bundles.work += 1 + len(terms) // 6
        own = _traders(costs, bundles.rng)
        bundle = bundles.draw(bundles.rng.choice(terms[:, own[0]].nonzero()[0]))
        marks[own] = _trade(marks[own], terms[:, own], spare, bundle, cost, bundles)
        terms[:, own] = bundles.terms(cost, marks[own])
        costs[own] = cost.overall(terms[:, own].sum(axis=0))
    counts = np.append(plan.counts - moving, np.ones(len(marks), np.int64))
    return Plan(np.vstack([plan.marks, marks]), counts).merged()


def _traders(costs: Floats, rng: np.random.Generator) -> Ints:
    """Up to a third are drawn by their costs, and come first; the others are any."""
    costly = rng.choice(len(costs), TRADERS // 3, p=costs / costs.sum())
    others = rng.choice(len(costs), min(TRADERS, len(costs)), replace=False)
    return np.array([*dict.fromkeys([*costly.tolist(), *others.tolist()])][:TRADERS])


def _trade(
    marks: Ints, terms: Floats, spare: list[Ints], bundle: Ints, cost: Cost, bundles: Bundles
) -> Ints:
    """The assemblies after one trade. A single part may also be swapped for a `spare` one."""
    rng = bundles.rng
    turns, places = bundles.turned(bundle, len(marks))
    # Those that are content with this position offer any like one.
    uneasy = terms[bundles.in_fit[bundle[0]]].any(axis=0)
    turns[uneasy], places[uneasy] = 0, bundle
    offered = given = np.take_along_axis(marks, places, axis=1)
    shelf = spare[bundles.product.positions[bundle[0]].component]
    if len(bundle) == 1:
        few_of_each = np.arange(len(shelf)).repeat(np.minimum(shelf, TRADERS // 8))
        offered = np.vstack([given, rng.permutation(few_of_each)[:TRADERS, None]])
    # Among equal costs the order decides, and chance keeps the plan from getting stuck.
    offered = rng.permutation(offered)
    costs = np.empty((len(marks), len(offered)))
    for turn in set(turns.tolist()):
        own = turns == turn
        costs[own] = bundles.crossed(cost, marks[own], terms[:, own], places[own.argmax()], offered)
    taken = offered[linear_sum_assignment(costs)[1]]
    if len(offered) > len(given):
        np.add.at(shelf, given[:, 0], 1)
        np.subtract.at(shelf, taken[:, 0], 1)
    np.put_along_axis(marks, places, taken, axis=1)
    return marks
