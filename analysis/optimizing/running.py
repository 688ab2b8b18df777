"""`optimize` from end to end: the question, the search, and the verdict on fresh replications."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from itertools import islice, product
from pathlib import Path
from typing import Any

from analysis.optimizing.aims import Aims
from analysis.optimizing.bench import Bench
from analysis.optimizing.effort import reckon
from analysis.optimizing.freedom import Freedom, parse_free, value_in
from analysis.optimizing.scenario_file import outdated_stock, scenario_text
from analysis.optimizing.search import Search, uses_edges
from analysis.report.formatting import describe_settings, listing, plural
from analysis.results.optimized import FILE, OptimizeResult
from analysis.statistics.selection import parse_requirements
from analysis.storage.files import write_atomically, writing
from analysis.storage.manifest import (
    Manifest,
    Question,
    Searched,
    new_manifest,
    strict,
    write_manifest,
)
from analysis.storage.resuming import check_resumable
from analysis.storage.search_journal import SearchJournal
from analysis.study.combinations import Prepared, check_aims
from analysis.study.running import (
    RESUME_HINT,
    Progress,
    Study,
    entries_of,
    runner_for,
    warn_if_slow,
)
from simulator.errors import InputError, RunError
from simulator.line.build import LineBuilder
from simulator.line.model import LineModel
from simulator.line.stand_in import can_stand_in
from simulator.replications.local import cores
from simulator.scenario import keys
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario

_MOST_PROBES = 50


class Optimizing:
    def __init__(
        self, scenario: Scenario, free: Sequence[str], budget: int | None, fresh: int | None
    ):
        """Validates everything. The scenario's `compare` has what is best and what is required."""
        study, self._builder = scenario.compare, LineBuilder()
        assert study is not None and study.best is not None
        plain = scenario.with_settings({"compare": None})
        start = Prepared({}, self._builder.build(plain))
        with explained(scenario.label):
            self._freedom = parse_free(free, plain)
        probes = [start, *_probes(plain, self._builder, self._freedom)]
        models = [own.line.model for own in probes]
        with explained(scenario.label):
            check_aims(scenario, probes)
            _check_edges_matter(self._freedom, models)
        warn_if_slow(probes)
        output = "assemblies" if scenario.run.duration is None else "throughput"
        self._aims = Aims(study.best, tuple(parse_requirements(study.require)), output)
        self._effort = reckon(models, self._aims.keys, self._freedom, budget)
        self._scenario = plain
        self._fresh = {"run.replications": fresh or self._effort.fresh}
        question = Question(free=list(free), budget=self._effort.budget)
        self._manifest = new_manifest("optimize", plain, entries_of([start])).model_copy(
            update={"best": study.best, "require": list(study.require), "question": question}
        )

    def run(
        self,
        folder: Path | None,
        resume: bool,
        jobs: int | None,
        scheduler: str | None,
        progress: Progress | None,
    ) -> OptimizeResult:
        """The caller has claimed the folder."""
        if resume and folder:
            check_resumable(folder, self._manifest)
        jobs = jobs or (cores() if self._effort.needs_workers else None)
        budget, verdict = self._effort.budget, 2 * self._fresh["run.replications"]
        show = progress or (lambda done, total: None)
        try:
            settings, manifest = self._search(
                folder, resume, jobs, scheduler, lambda done: show(done, budget + verdict)
            )
        except RunError as error:
            raise RunError(f"{error} {RESUME_HINT}" if folder else error) from None

        designs = [self._prepared(own) for own in ([{}, settings] if settings else [{}])]
        manifest = manifest.model_copy(update={"designs": entries_of(designs)})
        study = Study(manifest, designs, folder, resume)
        manifest = study.run(jobs, scheduler, lambda done, of: show(budget + done, budget + of))
        result = OptimizeResult(manifest, study.designs, folder)
        if folder is not None:
            self._write_scenario(result, designs, folder)
        return result

    def _search(
        self,
        folder: Path | None,
        resume: bool,
        jobs: int | None,
        scheduler: str | None,
        progress: Callable[[int], None],
    ) -> tuple[dict[str, Any], Manifest]:
        """The winner's settings, and the manifest with an account of the search."""
        models: list[LineModel] = []
        with ExitStack() as stack:
            runner = stack.enter_context(closing(runner_for(models, jobs or 1, scheduler)))
            if folder is not None and not resume:
                with writing(folder):
                    write_manifest(folder, self._manifest)
            journal = stack.enter_context(closing(SearchJournal(folder)))
            bench = Bench(models, runner, journal, progress)
            search = Search(
                self._scenario, self._builder, self._freedom, self._aims, self._effort, bench
            )
            winner = search.winner()
        settings = search.settings_of(winner)
        searched = Searched(
            trials=bench.trials,
            replications=self._effort.replications,
            open_ended=self._freedom.edges or self._freedom.combinations > self._effort.for_keys,
            stand_in=any(can_stand_in(model, self._aims.keys) for model in models),
            start={key: strict(value_in(self._scenario, key)) for key in self._freedom.values},
            gains=bench.gains,
            of_keys=[
                own.model_copy(update={"settings": strict(own.settings)}) for own in search.of_keys
            ],
            needless_bins=winner.needless_bins,
        )
        notes = [
            f"{plural(len(bench.errors), 'trial')} could not be run. The first: {error}"
            for error in bench.errors[:1]
        ]
        return settings, self._manifest.model_copy(update={"searched": searched, "notes": notes})

    def _prepared(self, settings: dict[str, Any]) -> Prepared:
        scenario = self._scenario.with_settings(settings | self._fresh)
        return Prepared(settings, self._builder.build(scenario))

    def _write_scenario(
        self, result: OptimizeResult, designs: list[Prepared], folder: Path
    ) -> None:
        kept = designs[-1 if result.improved else 0]
        scenario = self._scenario.with_settings(kept.settings)
        stale = outdated_stock(scenario, designs[0].line.outline, kept.line.outline)
        remarks = [
            f"Set by binmate optimize: {listing(kept.settings, len(kept.settings))}."
            if kept.settings
            else "The starting design: binmate optimize found none that is shown to be better."
        ]
        if stale:
            remarks.append(f"Left out, as counted in other bins: {listing(stale, len(stale))}.")
        text = scenario_text(scenario.with_settings(dict.fromkeys(stale)), folder, remarks)
        with writing(folder, RESUME_HINT), write_atomically(folder / FILE) as path:
            path.write_text(text, encoding="utf-8")


def _probes(scenario: Scenario, builder: LineBuilder, freedom: Freedom) -> list[Prepared]:
    """A design for each value that the user typed, so that a slip is refused before the search.

    A value may need another free key's. Between a range's ends, the search may meet designs that
    cannot be built, and passes over them.
    """
    named = {key: freedom.named(key) for key in freedom.values}
    some = islice(product(*named.values()), _MOST_PROBES)
    companies = [{}, *(dict(zip(named, own, strict=True)) for own in some)]
    found = []
    for key, value in ((key, value) for key, own in named.items() for value in own):
        errors = []
        for others in companies:
            settings = keys.plain(others | {key: value})
            try:
                found.append(Prepared(settings, builder.build(scenario.with_settings(settings))))
                break
            except InputError as error:
                errors.append(f"{error}\n(with {describe_settings(settings, full=True)})")
        else:
            raise InputError(errors[0])
    return found


def _check_edges_matter(freedom: Freedom, models: list[LineModel]) -> None:
    if not freedom.edges:
        return
    for key in (key for key in freedom.values if "edges" in keys.split(key)[2:]):
        raise InputError(f"free: {key} is free already, with all the edges.")
    if not any(map(uses_edges, models)):
        raise InputError(
            f'free: edges change nothing here, since "{models[0].method.name}" goes by the '
            "readings. Use a method that mates bins, as with --set matching.method=exact."
        )
    sizes = (own for model in models for c in model.product.components for own in c.edges.values())
    if all(len(edges) == 2 for edges in sizes):
        raise InputError(
            "free: there are no edges to move, since every size has one bin, and the search adds "
            "none. Give it more, as with --set binning.bins=6."
        )
