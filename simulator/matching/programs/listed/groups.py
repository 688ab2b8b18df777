"""Every group that a batch's parts can form. Exchanging like positions makes no new group."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import risk
from simulator.matching.programs.exchange import alike
from simulator.product.product import Product
from simulator.units import SAME


class Choice(NamedTuple):
    """Whole counts for some of the groups."""

    groups: Ints
    counts: Ints


class Levels(NamedTuple):
    """The distinct values of one limit, rounding noise aside, and each group's rank among them."""

    values: Floats
    ranks: Ints

    @classmethod
    def of(cls, limits: Floats) -> "Levels":
        distinct, rank = np.unique(limits, return_inverse=True)
        is_new = np.ones(len(distinct), bool)
        is_new[1:] = distinct[1:] - distinct[:-1] > SAME
        return cls(distinct[is_new], (is_new.cumsum() - 1)[rank])


@dataclass(frozen=True, eq=False)
class Groups:
    """A *row* is one mark of one component that has parts, and a *hand* is a row for each of one
    component's positions. A group is a hand of each component; they are numbered in that order.
    """

    product: Product
    hands: list[Ints]  # for each component: hands × its positions, in ascending order
    mark_of: Ints  # of each row
    held: Ints  # parts in each row
    lower: Floats  # fits × groups
    upper: Floats
    # If the plan's risk is rationed, each group's. The ration is then one more row, the last.
    risks: Ints | None = None

    @classmethod
    def of(cls, batch: Batch) -> "Groups":
        product, filled = batch.product, [held.nonzero()[0] for held in batch.counts]
        mark_of = np.concatenate(filled)
        held = np.concatenate([own[own > 0] for own in batch.counts])
        hands, first = [], 0
        for marks, sets in zip(filled, alike(product), strict=True):
            hands.append(_hands(np.arange(first, first + len(marks)), sets, held))
            first += len(marks)
        return cls(product, hands, mark_of, held, *product.limits_of(mark_of[_crossed(hands)]))

    def __len__(self) -> int:
        return self.lower.shape[1]

    @cached_property
    def levels(self) -> list[tuple[Levels, Levels]]:
        """For each fit, those of its lower and of its upper limits."""
        return [(Levels.of(a), Levels.of(b)) for a, b in zip(self.lower, self.upper, strict=True)]

    def rationed(self, ration: int | None) -> tuple["Groups", Bools]:
        """For plans whose risk is no more than this: the groups, and which of them are of use."""
        if ration is None:
            return self, np.ones(len(self), bool)
        risks = risk.of_groups(self.product, self.lower, self.upper)
        groups = replace(self, held=np.append(self.held, ration), risks=risks) if ration else self
        return groups, risks <= ration

    def rows(self, groups: Ints) -> Ints:
        """Groups × positions."""
        places = np.unravel_index(groups, [len(own) for own in self.hands])
        return np.concatenate([own[at] for own, at in zip(self.hands, places, strict=True)], 1)

    def used(self, groups: Ints, counts: Ints) -> Ints:
        """What these groups take from each row."""
        rows = self.rows(groups)
        used = np.bincount(rows.ravel(), counts.repeat(rows.shape[1]), len(self.held))
        if self.risks is not None:
            used[-1] = self.risks[groups] @ counts
        return used.astype(np.int64)

    def priced(self, prices: Floats) -> Floats:
        """For every group, the worth of what it takes, given a price for each row."""
        total = np.zeros(1)
        for hands in self.hands[::-1]:
            own = prices[hands]
            total = ((own if own.shape[1] == 1 else own.sum(axis=1, keepdims=True)) + total).ravel()
        return total if self.risks is None else total + prices[-1] * self.risks

    def possible(self, held: Ints) -> Bools:
        """The groups of which these rows can make an assembly."""
        possible = np.ones(1, bool)
        for hands in self.hands[::-1]:
            possible = (_can_deal(hands, held)[:, None] & possible).ravel()
        return possible if self.risks is None else possible & (self.risks <= held[-1])

    def choice(self, plan: Plan) -> Choice:
        marks, places = plan.marks.copy(), []
        for hands, sets, columns in zip(
            self.hands, alike(self.product), self.product.columns, strict=True
        ):
            for positions in sets:
                if len(positions) > 1:
                    marks[:, positions] = np.sort(marks[:, positions])
            places.append(_words(self.mark_of[hands]).searchsorted(_words(marks[:, columns])))
        numbers = np.ravel_multi_index(places, [len(own) for own in self.hands])
        counts = np.bincount(numbers, plan.counts).astype(np.int64)
        return Choice(counts.nonzero()[0], counts[counts > 0])

    def plan(self, choice: Choice) -> Plan:
        return Plan(self.mark_of[self.rows(choice.groups)], choice.counts).merged()


def _hands(rows: Ints, sets: list[list[int]], held: Ints) -> Ints:
    """One component's hands: in a set of like positions the rows never fall."""
    if len(sets) == len(sets[0]) == 1:
        return rows[:, None]
    tables = [np.array([*combinations_with_replacement(rows.tolist(), len(own))]) for own in sets]
    hands = _crossed(tables)[:, np.concatenate(sets).argsort()]
    hands = hands[_can_deal(hands, held)]
    return hands[np.lexsort(hands.T[::-1])]


def _can_deal(hands: Ints, held: Ints) -> Bools:
    if hands.shape[1] == 1:
        return held[hands[:, 0]] > 0
    enough = [(hands == rows[:, None]).sum(axis=1) <= held[rows] for rows in hands.T]
    return np.logical_and.reduce(enough)


def _crossed(tables: list[Ints]) -> Ints:
    """Each line of each table beside each line of the others; the last table runs fastest."""
    lines = np.indices([len(table) for table in tables]).reshape(len(tables), -1)
    return np.concatenate([table[own] for table, own in zip(tables, lines, strict=True)], 1)


def _words(marks: Ints) -> np.ndarray:
    """Each line as one string of bytes, which sorts as the line does."""
    return np.ascontiguousarray(marks, ">u2").view(f"S{2 * marks.shape[1]}").ravel()
