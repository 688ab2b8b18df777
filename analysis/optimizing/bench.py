"""Where a search's steps are done: on the workers, or from the journal if they were done before.

A search is the same sequence of steps for one seed, whoever does them. So to resume, it simply
starts again, and finds its first steps in the journal.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ConfigDict

from analysis.optimizing.aims import UNBUILDABLE, Aims, Rank, Score
from analysis.optimizing.judges import judge_of
from analysis.storage.manifest import MISSHAPEN, Trial
from analysis.storage.search_journal import SearchJournal
from simulator.line.model import LineModel
from simulator.outcomes.records import Record
from simulator.replications.work import Runner


class Tried(Record):
    """What a step ends with: the best design of its trials."""

    model_config = ConfigDict(allow_inf_nan=True, ser_json_inf_nan="constants")

    table: list[list[float]] = []  # empty if the step failed
    faults: int = 0
    error: str = ""
    trials: int = 1
    edges: list[list[float]] = []  # empty for the model's own
    gains: list[tuple[int, Rank]] = []  # which of its trials took the lead, counted from 1

    @classmethod
    def of(cls, score: Score, **more: Any) -> "Tried":
        return cls(table=score.table.tolist(), faults=score.faults, **more)

    @property
    def score(self) -> Score:
        return Score(np.array(self.table), self.faults)

    def rank(self, aims: Aims) -> Rank:
        return aims.rank(self.score) if self.table else UNBUILDABLE


@dataclass(frozen=True)
class Step:
    """One trial of a model as it is."""

    design: int  # the model's place on the bench
    aims: Aims
    replications: int

    def do(self, model: LineModel) -> Tried:
        judge = judge_of(model, tuple(self.aims.keys), self.replications)
        *_, score = judge.scores(model.product)
        return Tried.of(score, gains=[(1, self.aims.rank(score))])


class Bench:
    def __init__(
        self,
        models: list[LineModel],
        runner: Runner,
        journal: SearchJournal,
        progress: Callable[[int], None],
    ):
        """`models` is the runner's own list, which grows here."""
        self.models, self._runner, self._journal, self._progress = models, runner, journal, progress
        self.trials = self._steps = 0
        self.gains: list[Trial] = []
        self.errors: list[str] = []
        self._best = UNBUILDABLE

    def add(self, model: LineModel) -> int:
        self.models.append(model)
        return len(self.models) - 1

    def do(self, steps: Sequence[Step]) -> list[Tried]:
        """The results, in the order of the steps."""
        first, self._steps = self._steps, self._steps + len(steps)
        tasks = [_Numbered(number, step) for number, step in enumerate(steps, first)]
        done = {task.number: own for task in tasks if (own := self._stored(task.number))}
        missing = [task for task in tasks if task.number not in done]
        if missing:
            with closing(self._runner.run(missing, len(missing))) as results:
                for task, tried, error in results:
                    done[task.number] = tried or Tried(error=error)
                    # A failure is kept too, since the later steps follow from it.
                    self._journal.add(task.number, done[task.number].model_dump_json())
                    self._progress(self.trials + sum(own.trials for own in done.values()))
        return [self._enter(task.step.aims, done[task.number]) for task in tasks]

    def refuse(self, error: str) -> Tried:
        """A trial of a design that cannot even be built."""
        self.errors.append(error)
        self.trials += 1
        return Tried(error=error)

    def _stored(self, number: int) -> Tried | None:
        try:
            return Tried.model_validate_json(self._journal.stored[number])
        except MISSHAPEN:
            return None

    def _enter(self, aims: Aims, tried: Tried) -> Tried:
        if tried.error:
            return self.refuse(tried.error)
        for trial, rank in tried.gains:
            if rank < self._best:
                self._best, number = rank, self.trials + trial
                self.gains.append(
                    Trial(number=number, value=aims.value(rank), qualifies=rank.qualifies)
                )
        self.trials += tried.trials
        return tried


@dataclass(frozen=True)
class _Numbered:
    number: int
    step: Step

    @property
    def design(self) -> int:
        return self.step.design

    def do(self, model: LineModel) -> Tried:
        return self.step.do(model)
