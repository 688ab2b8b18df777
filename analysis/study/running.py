"""Running a study: the missing replications, stored as they arrive, until there are enough.

A plain run is a study of one design.
"""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from analysis.report.formatting import describe_settings
from analysis.statistics.design_sample import Design
from analysis.storage import journal
from analysis.storage.files import writing
from analysis.storage.manifest import (
    DesignEntry,
    Failure,
    Manifest,
    completed,
    strict,
    write_manifest,
)
from analysis.storage.resuming import check_resumable
from analysis.study.combinations import Prepared
from simulator.deferred import Deferred
from simulator.errors import InputError, RunError
from simulator.line.model import LineModel
from simulator.matching.programs.exchange import slowness
from simulator.replications.local import LocalRunner
from simulator.replications.work import Replication, Runner
from simulator.scenario.schema import Precision

cluster = Deferred("simulator.replications.cluster")

Progress = Callable[[int, int], None]  # replications done, and wanted so far

RESUME_HINT = "The finished work is kept: run the same command with --resume."
_LEAST_FOR_PRECISION = 5  # with fewer, an interval can be tight by luck


def entries_of(designs: Sequence[Prepared]) -> list[DesignEntry]:
    return [
        DesignEntry(settings=strict(d.settings), outline=d.line.outline, data=d.line.data)
        for d in designs
    ]


def warn_if_slow(designs: Sequence[Prepared]) -> None:
    """The other notes can wait for the results. Unless set otherwise, this goes to stderr."""
    for line in (design.line for design in designs):
        if (note := slowness(line.model.product)) in line.outline.notes:
            logging.getLogger("binmate").warning(note)
            return


def runner_for(models: Sequence[LineModel], jobs: int | None, scheduler: str | None) -> Runner:
    return cluster.ClusterRunner(models, scheduler) if scheduler else LocalRunner(models, jobs)


class Study:
    def __init__(
        self, manifest: Manifest, prepared: Sequence[Prepared], folder: Path | None, resume: bool
    ):
        """Reads what is stored. The caller has claimed the folder."""
        self.models = [replace(own.line.model, replayed=manifest.kind == "run") for own in prepared]
        self.designs = [Design(entry.settings, entry.outline) for entry in manifest.designs]
        self._manifest = manifest
        self._folder, self._precision = folder, self.models[0].run.precision
        self._failures: dict[Replication, str] = {}
        self._notes = list(manifest.notes)
        if len({model.run.seed for model in self.models}) > 1:
            self._notes.append("Designs with different seeds do not see the same parts.")
        if resume and folder:
            self._take_up(folder)

    def run(self, jobs: int | None, scheduler: str | None, progress: Progress | None) -> Manifest:
        folder = self._folder
        with ExitStack() as stack:
            runner = stack.enter_context(closing(runner_for(self.models, jobs, scheduler)))
            store = None
            if folder is not None:
                with writing(folder):
                    write_manifest(folder, self._manifest)
                    store = stack.enter_context(closing(journal.Journal(folder, self.designs)))
            try:
                for targets in self._rounds():
                    self._run_round(targets, runner, store, progress)
            except RunError as error:
                raise RunError(f"{error} {RESUME_HINT}" if store else error) from None
        return self._finish()

    def _take_up(self, folder: Path) -> None:
        self._notes += check_resumable(folder, self._manifest)
        journal.read_outcomes(folder, self.designs)  # an unreadable line is simply run again
        for design, model in zip(self.designs, self.models, strict=True):
            stored, wanted = max(design.replications, default=0), model.run.replications
            if stored > wanted and self._precision is None:
                raise InputError(
                    f"{folder}: already holds replications up to number {stored}, more than the "
                    f"{wanted} asked for. Ask for --replications {stored} or more."
                )

    def _rounds(self) -> Iterator[list[int]]:
        """How many replications each design should have; again after each round, if too few.

        The counts follow from the results alone, never from the order in which they came.
        """
        precision = self._precision
        if precision is None:
            yield [model.run.replications for model in self.models]
            return
        asked = max(model.run.replications for model in self.models)
        wanted = min(max(asked, _LEAST_FOR_PRECISION), precision.max_replications)
        stored = max(max(design.replications, default=0) for design in self.designs)
        while True:
            yield [wanted] * len(self.designs)
            excess = max(_looseness(design, precision, wanted) for design in self.designs)
            if excess > 1 and wanted < precision.max_replications:
                # The half-width shrinks with the root of the count. Its estimate is noisy, so the
                # count at most doubles.
                wanted = min(
                    math.ceil(wanted * min(excess, 2**0.5) ** 2), precision.max_replications
                )
            elif stored > wanted:
                wanted = stored
            else:
                break
        if excess > 1:
            self._notes.append(
                f"The interval of {precision.metric} is still wider than "
                f"±{precision.relative * 100:g}% after {wanted:,} replications, the most allowed."
            )

    def _run_round(
        self,
        targets: list[int],
        runner: Runner,
        store: journal.Journal | None,
        progress: Progress | None,
    ) -> None:
        def missing() -> Iterator[Replication]:
            for index, (design, target) in enumerate(zip(self.designs, targets, strict=True)):
                tasks = (Replication(index, r) for r in range(1, target + 1) if r not in design)
                yield from (task for task in tasks if task not in self._failures)

        total, count = sum(targets), sum(1 for _ in missing())
        if progress:
            progress(total - count, total)
        with closing(runner.run(missing(), count)) as results:
            for done, (task, outcome, error) in enumerate(results, total - count + 1):
                if outcome is None:
                    self._failures[task] = error
                else:
                    self.designs[task.design].add(task.number, outcome)
                    if store and self._folder:
                        with writing(self._folder):
                            store.add(task.design, task.number, outcome)
                if progress:
                    progress(done, total)

    def _finish(self) -> Manifest:
        failures = [
            Failure(design=task.design, replication=task.number, error=error)
            for task, error in sorted(self._failures.items())
        ]
        if not any(design.replications for design in self.designs):
            first = failures[0]
            settings = describe_settings(self.designs[first.design].settings)
            where = f" of design {first.design} ({settings})" if settings else ""
            raise RunError(
                f"Every replication failed. Replication {first.replication}{where}: {first.error}"
            )
        manifest = self._manifest.model_copy(update={"failures": failures, "notes": self._notes})
        if self._folder is None:
            return manifest
        with writing(self._folder, RESUME_HINT):
            journal.write_table(self._folder, self.designs)
            return completed(self._folder, manifest, [journal.OUTCOMES, journal.TABLE])


def _looseness(design: Design, precision: Precision, first: int) -> float:
    """The half-width of the metric's interval, over the half-width asked for."""
    found = design.estimate(precision.metric, first)
    if found.mean is None:
        return 0.0  # the metric does not apply to this design
    if found.ci is None:
        return math.inf
    half, allowed = (found.ci[1] - found.ci[0]) / 2, precision.relative * abs(found.mean)
    return 0.0 if half == 0 else half / allowed if allowed else math.inf
