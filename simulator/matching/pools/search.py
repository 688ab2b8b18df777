"""The mates for one lead part: a beam search, a position at a time.

It tries every combination while there are few, which there always are for a single mate. Otherwise
it goes on with the best partial assemblies that the remaining pools could yet bring within limits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.pools.judge import Judge
from simulator.matching.pools.pool import Pool

_BEAM = 60_000  # stack-ups that are worked out for one position
_OUTSIDE = 1e18  # more than any cost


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
    adds = [judge.adds(position, pool.marks, pool.readings) for position, pool in mates]
    sums, spent = lead, None  # of each partial assembly
    places: list[Ints] = []  # for each mate so far, likewise
    for step, (_, pool) in enumerate(mates):
        own, rest = adds[step], adds[step + 1 :]
        sums = (sums[..., None] + own[..., None, :]).reshape(*own.shape[:2], -1)
        at_best, at_ease = _completed(judge, sums, rest) if rest else (sums, sums)
        if rule.costs is None:
            costs = judge.distances(at_ease)
        else:
            costs = (
                rule.costs(pool) if spent is None else (spent[:, None] + rule.costs(pool)).ravel()
            )
        within = judge.within_limits(at_best)
        ranks = np.where(within, costs, _OUTSIDE if rule.costs else _OUTSIDE + 1e3 * costs)
        for taken, (_, other) in zip(places, mates, strict=False):
            if other is pool:  # no part can be in two positions
                ranks[np.arange(len(taken)) * len(pool) + taken] = np.inf
        if rest:
            kept = _best(ranks, max(_BEAM // rest[0][0].size, 1))
            rows, new = np.divmod(kept, len(pool))
            places = [*(taken[rows] for taken in places), new]
            sums, spent = sums[..., kept], costs[kept]
    best = int(ranks.argmin())
    row, last = divmod(best, len(pool))
    return [*(int(taken[row]) for taken in places), last], bool(within[best])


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
    kept = np.sort(np.argsort(ranks, kind="stable")[:most])
    return kept[ranks[kept] < np.inf]
