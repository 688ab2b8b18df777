"""`exact`: the plan with the narrowest guaranteed range that leaves no avoidable surplus."""

from dataclasses import replace

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import bounds, rounding
from simulator.matching.programs.groups import MAX_GROUPS, Groups, count_groups
from simulator.matching.programs.program import Choice, Program
from simulator.matching.programs.rearrange import rearrange, reassign
from simulator.matching.programs.swaps import improve
from simulator.matching.programs.windows import Search
from simulator.units import SAME, snap

_RECENTRINGS = 4
_SWEEPS = 6


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    return narrowest(batch)


def narrowest(batch: Batch, size: int | None = None) -> Plan:
    """The best plan of `size` assemblies; by default, of as many as the stock allows."""
    size = batch.size if size is None else size
    if size == 0:
        return Plan.empty(batch.product)
    yardstick = float(batch.product.yardsticks[0])
    too_many = count_groups(batch) > MAX_GROUPS
    start = rearrange(batch, size, _SWEEPS if too_many else 1)  # the search needs no good start
    uses_all = size == max(batch.totals)
    # When every part is used and no grade is chosen, all plans have the same mean stack-up.
    fixed_mean = uses_all and batch.product.fits[0].grades is None
    choices = sum(np.count_nonzero(held) > 1 for held in batch.counts)
    if (uses_all and choices <= 1) or (fixed_mean and len(batch.stocks) == 2):
        return replace(start, proven_optimal=True, share_bound=start.worst_share(batch.product))
    if too_many:
        start = min(
            start, reassign(batch, start), key=lambda plan: plan.guaranteed_ranges(batch.product)[0]
        )
        return replace(
            improve(batch, start), share_bound=bounds.least_range(batch, size) / yardstick
        )

    groups = Groups.of(batch)
    known = Choice(groups.numbers(start.marks), start.counts)
    program = Program(groups, size, known.groups)
    found = Search(program, known, _needs(batch, groups, size)).narrowest()
    choice = min(
        (_steadiest(program, allowed, known, fixed_mean) for allowed, known in found.windows),
        key=lambda choice: _rank(batch, groups, choice, fixed_mean),
    )
    plan = groups.plan(*choice)
    width = plan.guaranteed_ranges(batch.product)[0]
    bound = found.lower_bound
    if bound < width - SAME:
        bound = max(bound, bounds.least_range(batch, size))
    proven = bool(width <= bound + 2 * SAME)
    return replace(
        plan, proven_optimal=proven, share_bound=(width if proven else bound) / yardstick
    )


def best_parts(batch: Batch) -> list[Ints]:
    """Counts with equal totals: from unequal stock, the parts that allow the best fit."""
    return batch.counts if batch.balanced else narrowest(batch).used(batch.product)


def _needs(batch: Batch, groups: Groups, size: int) -> list[Bools]:
    """Sets of groups from each of which any plan must take one. They start the search off."""
    if batch.product.fits[0].grades is not None:
        return []
    lower, upper = bounds.machined_window(batch, size)
    return [groups.lower <= lower + 10 * SAME, groups.upper >= upper - 10 * SAME]


def _centres(groups: Groups) -> Floats:
    return snap((groups.lower + groups.upper) / 2)


def _steadiest(program: Program, allowed: Bools, choice: Choice, fixed_mean: bool) -> Choice:
    """The plan in a window whose groups' centres have the least variance.

    About a fixed mean that is a linear cost. Otherwise the mean and the plan are found in turn.
    """
    centres = _centres(program.groups)
    reach = float(np.ptp(centres[allowed]))
    if reach <= SAME:
        return choice
    mean = np.inf
    for _ in range(1 if fixed_mean else _RECENTRINGS):
        previous, mean = mean, float(np.average(centres[choice.groups], weights=choice.counts))
        if abs(mean - previous) <= SAME:
            break
        cost = np.where(allowed, np.round(((centres - mean) / reach) ** 2, 12), 1.0)
        choice = rounding.cheapest_whole(program, allowed, cost, choice)
    return choice


def _rank(batch: Batch, groups: Groups, choice: Choice, fixed_mean: bool) -> tuple[float, ...]:
    """Among equally narrow plans: within limits if there is a choice, steady, and near target."""
    chain = batch.product.fits[0]
    lower, upper = groups.lower[choice.groups].min(), groups.upper[choice.groups].max()
    centres = _centres(groups)[choice.groups]
    mean = np.average(centres, weights=choice.counts)
    variance = np.average((centres - mean) ** 2, weights=choice.counts)
    overshoot = 0.0
    if chain.limits is not None and not fixed_mean:
        overshoot = max(chain.limits[0] - lower, upper - chain.limits[1], 0)
    off_target = 0.0 if chain.target is None else abs(mean - chain.target)
    return round(upper - lower, 5), round(overshoot, 5), round(variance, 9), round(off_target, 5)
