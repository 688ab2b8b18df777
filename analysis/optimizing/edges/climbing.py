"""What a worker does of a search for edges: a row of trials, each against the best so far."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from analysis.optimizing.aims import Score
from analysis.optimizing.bench import Step, Tried
from analysis.optimizing.edges import moves
from analysis.optimizing.edges.space import Edges, Space
from analysis.optimizing.judges import judge_of
from simulator.line.model import LineModel

Way = Literal["rules", "lattices", "nudges"]

_ATTEMPTS = 100  # at finding edges that are new and can be used

_space_of = lru_cache(maxsize=2)(Space)


@dataclass(frozen=True)
class Climb(Step):
    """Tries new edges, and goes on from those that are no worse."""

    best: Tried
    trials: int
    way: Way
    seed: tuple[int, ...]

    def do(self, model: LineModel) -> Tried:
        climber, rng = _Climber(self, model, self.best), np.random.default_rng(self.seed)
        space = climber.space
        fixed = moves.by_the_rules(space) if self.way == "rules" else []
        move = moves.nudge if self.way == "nudges" else moves.lattice
        while climber.trials < self.trials:
            proposals = (
                space.settled(fixed.pop() if fixed else move(space, climber.edges, rng))
                for _ in range(_ATTEMPTS)
            )
            if (edges := next(filter(climber.is_new, proposals), None)) is None:
                break
            score = climber.race(edges)
            if score and self.aims.rank(score) <= self.aims.rank(climber.score):
                climber.take(edges, score)
        return climber.report()


@dataclass(frozen=True)
class Prune(Step):
    """Takes out edges, those beside the emptiest bins first, where that costs next to nothing."""

    best: Tried
    trials: int
    allowance: float  # of the sought metric, for all of them together

    def do(self, model: LineModel) -> Tried:
        climber = _Climber(self, model, self.best)
        rank = self.aims.rank(climber.score)
        worst = rank._replace(loss=rank.loss + self.allowance)
        # The race is against what may be given away, so that it drops no design that would do.
        handicap = np.zeros_like(climber.score.table)
        handicap[0] = self.aims.sign * self.allowance
        rival = Score(climber.score.table + handicap, climber.score.faults)
        for feature, edge in _emptiest_first(climber.space, climber.edges):
            edges = _without(climber.space, climber.edges, feature, edge)
            if edges is not None and climber.trials < self.trials:
                score = climber.race(edges, rival)
                if score and self.aims.rank(score) <= worst:
                    climber.take(edges, score)
        return climber.report()


class _Climber:
    def __init__(self, step: Step, model: LineModel, start: Tried):
        self.space, self.score, self.trials = _space_of(model), start.score, 0
        self.edges = [np.array(own) for own in start.edges] if start.edges else self.space.start
        self._aims = step.aims
        self._judge = judge_of(model, tuple(step.aims.keys), step.replications)
        self._best = start.model_copy(update={"gains": []})
        self._seen = {_as_key(self.edges)}

    def is_new(self, edges: Edges | None) -> bool:
        return edges is not None and _as_key(edges) not in self._seen

    def race(self, edges: Edges, rival: Score | None = None) -> Score | None:
        """The score on all the replications; None if the first few are enough to drop it."""
        self.trials += 1
        self._seen.add(_as_key(edges))
        rival = rival or self.score
        for score in self._judge.scores(self.space.product(edges)):
            if score.table.shape != rival.table.shape and self._aims.is_behind(score, rival):
                return None
        return score

    def take(self, edges: Edges, score: Score) -> None:
        self.edges, self.score = edges, score
        gains = [*self._best.gains, (self.trials, self._aims.rank(score))]
        self._best = Tried.of(score, edges=[own.tolist() for own in edges], gains=gains)

    def report(self) -> Tried:
        return self._best.model_copy(update={"trials": self.trials})


def _as_key(edges: Edges) -> tuple[bytes, ...]:
    return tuple(own.tobytes() for own in edges)


def _emptiest_first(space: Space, edges: Edges) -> Iterator[tuple[int, float]]:
    found = []
    for f, own in enumerate(edges):
        shares = space.shares(f, own)
        lesser = np.minimum(shares[:-1], shares[1:]).tolist()
        found += [(share, f, edge) for share, edge in zip(lesser, own[1:-1], strict=True)]
    return ((f, edge) for _, f, edge in sorted(found))


def _without(space: Space, edges: Edges, feature: int, edge: float) -> Edges | None:
    """Under `same-bin`, the mating edges go with it. None if it has gone already."""
    inner = [own[1:-1] for own in edges]
    if edge not in inner[feature]:
        return None
    places = {feature: int(np.searchsorted(inner[feature], edge))}
    for _ in space.ties:  # as often as a chain of ties can be long
        for one, other, opposite in space.ties:
            for known, mate in ((one, other), (other, one)):
                if known in places:
                    mirrored = len(inner[known]) - 1 - places[known]
                    places.setdefault(mate, mirrored if opposite else places[known])
    return space.settled([np.delete(own, places.get(f, [])) for f, own in enumerate(inner)])
