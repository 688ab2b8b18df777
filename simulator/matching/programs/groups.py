"""Every group that a batch's non-empty bins can form, for the methods that weigh them all."""

import math
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan

MAX_GROUPS = 300_000


def count_groups(batch: Batch) -> int:
    return math.prod(int(np.count_nonzero(held)) for held in batch.counts)


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups, numbered in row-major order. A *row* is one non-empty bin of one component."""

    shape: tuple[int, ...]  # non-empty bins per component
    first_row: Ints  # of each component
    bin_of: Ints  # of each row
    held: Ints  # parts in each row
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, batch: Batch) -> "Groups":
        filled = [np.flatnonzero(held) for held in batch.counts]
        shape = tuple(map(len, filled))
        every = np.stack(np.meshgrid(*filled, indexing="ij"), axis=-1).reshape(-1, len(shape))
        return cls(
            shape,
            np.cumsum((0, *shape[:-1])),
            np.concatenate(filled),
            np.concatenate([held[held > 0] for held in batch.counts]),
            *(own[0] for own in batch.product.limits_of(every)),
        )

    def rows(self, groups: Ints) -> Ints:
        """The row of each component in each of `groups`."""
        return np.transpose(np.unravel_index(groups, self.shape)) + self.first_row

    def sums(self, per_row: Floats | Bools) -> Floats:
        """For every group, the sum of a value over its rows."""
        total = np.zeros(1)
        for first, rows in zip(self.first_row.tolist()[::-1], self.shape[::-1], strict=True):
            total = (per_row[first : first + rows, None] + total).ravel()
        return total

    def used(self, groups: Ints, counts: Ints) -> Ints:
        """The parts that these groups take from each row."""
        weights = np.repeat(counts, len(self.shape))
        return np.bincount(self.rows(groups).ravel(), weights, len(self.held)).astype(np.int64)

    def numbers(self, bins: Ints) -> Ints:
        """The number of the group in each row of `bins`."""
        filled = np.split(self.bin_of, self.first_row[1:])
        places = [np.searchsorted(own, column) for own, column in zip(filled, bins.T, strict=True)]
        return np.ravel_multi_index(places, self.shape)

    def plan(self, groups: Ints, counts: Ints) -> Plan:
        return Plan(self.bin_of[self.rows(groups)], counts).merged()
