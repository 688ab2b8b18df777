"""What a search seeks, and which of two designs is nearer to it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from analysis.statistics.intervals import mean_and_error
from analysis.statistics.selection import Requirement
from simulator.arrays import Floats
from simulator.outcomes.metrics import metric_of

# A winner that only just met a requirement would miss it on fresh parts every other time. So it
# must meet it by so many standard errors.
_ROOM = 3.0
_LEANING = 0.3  # of a standard error: a design that is behind by more is dropped from a race


class Score(NamedTuple):
    """A design in the search's first so many replications."""

    table: Floats  # `Aims.keys` × replications, with NaN where there is no figure
    faults: int = 0  # see `soundness`


class Rank(NamedTuple):
    """The lower, the better."""

    faults: int
    shortfall: float  # from the requirements; 0 if all are met
    loss: float  # the sought metric, negated if more is better

    @property
    def qualifies(self) -> bool:
        return not (self.faults or self.shortfall) and self.loss < math.inf


UNBUILDABLE = Rank(9, math.inf, math.inf)


@dataclass(frozen=True)
class Aims:
    best: str
    requirements: tuple[Requirement, ...]
    output: str  # the metric that says how much a design builds
    least_output: float = 0.0

    @cached_property
    def keys(self) -> list[str]:
        return [self.best, self.output, *(need.metric for need in self.requirements)]

    @cached_property
    def sign(self) -> int:
        return metric_of(self.best).sign

    def rank(self, score: Score) -> Rank:
        sought, output, *required = score.table
        shortfall = sum(map(_shortfall, self.requirements, required))
        if self.least_output:
            shortfall += max(1 - np.nan_to_num(output).mean() / self.least_output, 0)
        # A figure that some replications lack would be that of the lucky ones.
        loss = self.sign * float(sought.mean())
        return Rank(score.faults, float(shortfall), math.inf if math.isnan(loss) else loss)

    def value(self, rank: Rank) -> float | None:
        return self.sign * rank.loss if rank.loss < math.inf else None

    def is_behind(self, early: Score, leader: Score) -> bool:
        """Whether a design's first few replications give no reason to go on with it."""
        alike = Score(leader.table[:, : early.table.shape[1]], leader.faults)
        if not self.rank(leader).qualifies:
            return self.rank(early)[:2] > self.rank(alike)[:2]
        loss, error = mean_and_error(self.sign * (early.table[0] - alike.table[0]))
        return bool(early.faults) or not loss <= _LEANING * error


def _shortfall(need: Requirement, values: Floats) -> float:
    """From 0, if the requirement is met with room for chance, up to 1."""
    if np.isnan(values).any():
        return 1.0
    mean, error = mean_and_error(values)
    beyond = (mean - need.value) * (1 if need.at_most else -1) + _ROOM * error
    beyond -= 1e-12 * abs(need.value)
    return float(beyond / (beyond + (abs(need.value) or 1))) if beyond > 0 else 0.0
