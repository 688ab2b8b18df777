"""The mates for one lead part: a beam search, a position at a time.

It tries every combination while there are few, which there always are for a single mate. Otherwise
it goes on with the best partial assemblies that the remaining pools could yet bring within limits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.pools.judge import Judge
from simulator.matching.pools.pool import Pool

_BEAM = 60_000  # stack-ups that are worked out for one position
_OUTSIDE = np.array(1e15)  # more than any cost


@dataclass(frozen=True)
class Rule:
    """Which mates to take, of those that put every fit within limits. A tie goes to the oldest."""

    # What each of a pool's parts costs; the cheapest mates in sum are taken. Without it, an
    # assembly costs its distance from the target.
    costs: Callable[[Pool], Floats] | None = None


NEAREST = Rule()


class Mate(NamedTuple):
    """A position to be filled, and the pool that fills it."""

    position: int
    pool: Pool


def search(judge: Judge, rule: Rule, lead: Floats, mates: Sequence[Mate]) -> tuple[list[int], bool]:
    """A place for each mate, and whether they make an assembly within limits."""
    adds = [judge.adds(position, *pool.seen()) for position, pool in mates]
    # Each partial assembly is a column of `sums`, and has a cost and a place in each pool so far.
    sums, costs = lead + adds[0], rule.costs(mates[0].pool) if rule.costs else None
    places: list[Ints] = []  # but for the latest pool, through whose places the columns run
    twice = None  # which columns have one part in two positions

    for step in range(1, len(mates)):
        at_best, at_ease = _completed(judge, sums, adds[step:])
        ranks = _ranks(judge.within_limits(at_best), costs, judge, at_ease, twice)
        kept = _best(ranks, max(_BEAM // adds[step].size, 1))
        rows, latest = np.divmod(kept, len(mates[step - 1].pool))
        places = [*(own[rows] for own in places), latest]

        pool = mates[step].pool
        sums = (sums[:, kept, None] + adds[step][:, None, :]).reshape(len(sums), -1)
        if rule.costs and costs is not None:
            costs = (costs[kept, None] + rule.costs(pool)).ravel()
        same = [own for own, mate in zip(places, mates, strict=False) if mate.pool is pool]
        twice = np.arange(len(kept)) * len(pool) + np.array(same) if same else None

    within = judge.within_limits(sums)
    best = int(_ranks(within, costs, judge, sums, twice).argmin())
    if not places:
        return [best], within.item(best)
    row, last = divmod(best, adds[-1].shape[1])
    return [own.item(row) for own in places] + [last], within.item(best)


def _ranks(
    within: Bools, costs: Floats | None, judge: Judge, sums: Floats, twice: Ints | None
) -> Floats:
    """Lower is better. Without costs, the distances from the target stand for them."""
    if costs is None:
        costs = judge.distances(sums)
        ranks = np.where(within, costs, costs + _OUTSIDE)
    else:
        ranks = np.where(within, costs, _OUTSIDE)
    if twice is not None:
        ranks[twice] = np.inf
    return ranks


def _completed(judge: Judge, sums: Floats, rest: list[Floats]) -> tuple[Floats, Floats]:
    """Partial assemblies completed as well as the remaining pools can, and as they easily can.

    All that are easily completed thus tie. Ranking them would leave only ones that need the very
    same last part.
    """
    centres = [judge.centres(adds) for adds in rest]
    least, most, mean, variance = (
        np.sum([summary(own, axis=1, keepdims=True) for own in centres], axis=0)
        for summary in (np.min, np.max, np.mean, np.var)
    )
    sd = np.sqrt(variance)
    return judge.at_best(sums, least, most), judge.at_best(sums, mean - sd, mean + sd)


def _best(ranks: Floats, most: int) -> Ints:
    """Those with the lowest ranks, in their own order, which is by age."""
    if len(ranks) > most:
        worst = np.partition(ranks, most - 1)[most - 1]
        kept = ranks < worst
        kept[np.flatnonzero(ranks == worst)[: most - kept.sum()]] = True
        ranks = np.where(kept, ranks, np.inf)
    return np.flatnonzero(ranks < np.inf)
