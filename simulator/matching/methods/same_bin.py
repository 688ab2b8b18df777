"""`same-bin`: like with like. In every fit, each bin goes with its one compensating bin.

This is the classic practice, and an engine manual's rule: take a block, find a piston of each
bore's grade and a pin of each piston's, and leave the bearing shells to their chart.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from simulator.matching.batch import Batch, Settings
from simulator.matching.plan import Plan
from simulator.product.fit import Fit
from simulator.product.product import Product

_TRIES = 5_000  # marks tried for one group, after which its first part is left over

_Bins = tuple[int, ...]


class Tie(NamedTuple):
    """Two dimensions whose bins go together."""

    one: int
    other: int
    opposite: bool  # of two sizes that add up, a large one takes a small one


class _Step(NamedTuple):
    """Finding the part for one position, when those of the earlier steps are known."""

    position: int
    component: int
    dimensions: slice
    follows: list[int]  # dimensions of earlier steps
    marks: dict[_Bins, list[int]]  # for their bins, the marks that suit
    bins: list[list[int]]  # of each mark


def objection(product: Product, settings: Settings) -> str | None:
    for fit in _paired_fits(product):
        sides = [product.dimensions[side[0]] for side in _sides(product, fit)]
        if len(sides) != 2:
            if len(product.fits) == 1 and len(sides) == len(product.components):
                fault = f"two machined components, and this scenario has {len(sides)}"
            else:
                fault = f'two terms in a fit, and "{fit.name}" has {len(sides)}'
            return f'it pairs the bins of exactly {fault}. Use "exact" or "multistage-ga"'
        first, second = sides
        if len(first.edges) != len(second.edges):
            return (
                f'it needs equally many bins on both sides, but "{first.feature}" has '
                f'{len(first.edges) - 1} and "{second.feature}" has {len(second.edges) - 1}'
            )
    return None


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    search = _Search(batch)
    rows = np.array(list(search.groups()), np.int64).reshape(-1, len(search.group) + 1)
    return Plan(rows[:, :-1], rows[:, -1])


class _Search:
    def __init__(self, batch: Batch):
        self._steps = _steps(batch.product)
        self._left = [held.tolist() for held in batch.counts]
        self._bins = [0] * len(batch.product.dimensions)
        self._tries = 0
        self.group = [0] * len(self._steps)

    def groups(self) -> Iterator[list[int]]:
        """For each mark of the first position, groups until it has no mates: marks, then count."""
        first = self._steps[0]
        held = self._left[first.component]
        for mark in first.marks[()]:
            while held[mark]:
                self._tries = _TRIES
                if not self._place(0, mark):
                    break
                yield [*self.group, self._repeat()]

    def _place(self, number: int, mark: int) -> bool:
        """Take a part with this mark, and then parts for the later steps; or else take nothing."""
        step = self._steps[number]
        self.group[step.position], self._bins[step.dimensions] = mark, step.bins[mark]
        self._left[step.component][mark] -= 1
        self._tries -= 1
        if number + 1 == len(self._steps):
            return True
        following = self._steps[number + 1]
        held = self._left[following.component]
        suiting = following.marks.get(tuple([self._bins[d] for d in following.follows]), ())
        for mate in sorted(filter(held.__getitem__, suiting), key=held.__getitem__, reverse=True):
            if self._tries > 0 and self._place(number + 1, mate):
                return True
        self._left[step.component][mark] += 1
        return False

    def _repeat(self) -> int:
        """Take the group just placed as many more times as the stock allows; how many in all."""
        needs = Counter([(step.component, self.group[step.position]) for step in self._steps])
        more = min([self._left[c][mark] // need for (c, mark), need in needs.items()])
        for (c, mark), need in needs.items():
            self._left[c][mark] -= more * need
        return int(more) + 1


def _paired_fits(product: Product) -> list[Fit]:
    """A fit with a graded part is left to its chart, unless that would leave nothing to pair."""
    return [fit for fit in product.fits if fit.grades is None] or list(product.fits)


def _sides(product: Product, fit: Fit) -> list[list[int]]:
    """The dimensions of each term. The three gears of a stack are one, and all from one bin."""
    sides = defaultdict(list)
    for d, coefficient in fit.terms:
        sides[d if len(fit.terms) == 2 else (product.dimensions[d].feature, coefficient)].append(d)
    return list(sides.values())


def ties_of(product: Product) -> Iterator[Tie]:
    for fit in _paired_fits(product):
        (first, *alike), mates = _sides(product, fit)
        yield from (Tie(first, d, False) for d in alike)
        yield from (Tie(first, d, fit.coefficients[first] * fit.coefficients[d] > 0) for d in mates)


@lru_cache(maxsize=16)
def _steps(product: Product) -> list[_Step]:
    """Each position comes as soon as it can after one that it is tied to."""
    ties = list(ties_of(product))
    ties += [Tie(tie.other, tie.one, tie.opposite) for tie in ties]
    place = [own.position for own in product.dimensions]
    steps: list[_Step] = []
    waiting = list(range(len(product.positions)))
    while waiting:
        position, *others = waiting
        tied = [place[tie.other] for tie in ties if place[tie.one] == position]
        known = [t for t in ties if place[t.one] == position and place[t.other] not in others]
        steps.append(_step(product, position, known))
        waiting = sorted(others, key=lambda other: other not in tied)
    return steps


def _step(product: Product, position: int, ties: list[Tie]) -> _Step:
    """`ties` lead from this position to earlier ones, or to itself."""
    _, component, own = product.positions[position]
    bins = product.components[component].bins
    possible, follows, wanted = np.ones(len(bins), bool), [], []
    for one, other, opposite in ties:
        mates = bins[:, one - own.start]
        mates = mates.max() - mates if opposite else mates
        if own.start <= other < own.stop:
            possible &= mates == bins[:, other - own.start]
        else:
            follows.append(other)
            wanted.append(mates.tolist())
    marks = defaultdict(list)
    for mark in possible.nonzero()[0].tolist():
        marks[tuple(mates[mark] for mates in wanted)].append(mark)
    return _Step(position, component, own, follows, marks, bins.tolist())
