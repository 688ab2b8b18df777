"""A search from its start to its winner: the free keys first, and then the edges."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from analysis.optimizing.aims import Aims, Rank
from analysis.optimizing.bench import Bench, Step, Tried
from analysis.optimizing.edges.rounds import search_edges
from analysis.optimizing.effort import Effort
from analysis.optimizing.freedom import Freedom
from analysis.optimizing.key_search import Point, search_keys
from analysis.report.formatting import describe_settings
from analysis.storage.manifest import Trial
from simulator.errors import InputError, RunError
from simulator.line.build import LineBuilder
from simulator.line.model import LineModel
from simulator.scenario import keys
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import key_of
from simulator.units import from_um

_LEADERS = 4  # designs with unlike bins or methods whose edges are searched


@dataclass(frozen=True)
class Candidate:
    settings: dict[str, Any]  # of the free keys; none for the start
    step: Step
    tried: Tried
    needless_bins: int = 0

    @property
    def rank(self) -> Rank:
        return self.tried.rank(self.step.aims)


@dataclass
class Search:
    scenario: Scenario
    builder: LineBuilder
    freedom: Freedom
    aims: Aims
    effort: Effort
    bench: Bench
    of_keys: list[Trial] = field(default_factory=list)
    _candidates: list[Candidate] = field(default_factory=list)

    def winner(self) -> Candidate:
        """Among equals, the start."""
        self._try([{}])
        for error in self.bench.errors:
            raise RunError(f"The starting design cannot be simulated: {error}")
        if self.freedom.values and self.effort.for_keys:
            search_keys(self.freedom, self._try_points, self.effort.for_keys, self._seed)
        self._candidates.sort(key=lambda own: own.rank)
        self._drop_idle_keys()
        with_edges = list(self._with_edges()) if self.freedom.edges else []
        return min([self._candidates[0], *with_edges], key=lambda own: own.rank)

    def settings_of(self, candidate: Candidate) -> dict[str, Any]:
        """With its edges, as `--set` takes them."""
        product = self.bench.models[candidate.step.design].product
        settings: dict[str, Any] = {}
        sizes = [(c.name, feature) for c in product.components for feature in c.edges]
        for (name, feature), edges in zip(sizes, candidate.tried.edges, strict=False):
            bins = keys.split(key_of(name, "bins", feature))
            for key in (key for key in candidate.settings if keys.split(key) == bins):
                settings[key] = len(edges) - 1  # needless ones may have gone
            settings[key_of(name, "edges", feature)] = from_um(edges, product.unit).tolist()
        return candidate.settings | settings

    @property
    def _seed(self) -> int:
        return self.scenario.run.seed

    def _try_points(self, points: list[Point]) -> list[Rank]:
        return self._try([*map(self.freedom.settings, points)])

    def _try(self, designs: list[dict[str, Any]]) -> list[Rank]:
        steps, results = {}, {}
        for d, settings in enumerate(designs):
            try:
                steps[d] = self._step(settings)
            except InputError as error:
                where = describe_settings(settings, full=True)
                results[d] = self.bench.refuse(f"{error} (with {where})")
        first = self.bench.trials + 1
        results |= zip(steps, self.bench.do(list(steps.values())), strict=True)
        for number, (d, step) in enumerate(steps.items(), first):
            self._candidates.append(candidate := Candidate(designs[d], step, results[d]))
            if designs[d] and results[d].table:
                value, qualifies = self.aims.value(candidate.rank), candidate.rank.qualifies
                self.of_keys.append(
                    Trial(number=number, value=value, qualifies=qualifies, settings=designs[d])
                )
        return [results[d].rank(self.aims) for d in range(len(designs))]

    def _step(self, settings: dict[str, Any]) -> Step:
        model = self.builder.build(self.scenario.with_settings(settings)).model
        return Step(self.bench.add(model), self.aims, self.effort.replications)

    def _drop_idle_keys(self) -> None:
        """A key that gains nothing has its value by chance, so it goes back to the start's."""
        for key in self.freedom.values:
            best = self._candidates[0]
            rest = {other: value for other, value in best.settings.items() if other != key}
            if not rest or self.bench.trials >= self.effort.budget:
                return
            with suppress(InputError):  # the other keys may need this one
                (tried,) = self.bench.do([step := self._step(rest)])
                if (plainer := Candidate(rest, step, tried)).rank <= best.rank:
                    self._candidates[0] = plainer

    def _with_edges(self) -> Iterator[Candidate]:
        """More bins may lose with the rule's edges and win with their own, so several go on."""
        leaders: dict[object, Candidate] = {}
        for candidate in self._candidates:
            model = self.bench.models[candidate.step.design]
            if candidate.tried.table and uses_edges(model):
                shapes = tuple(own.shape for own in model.product.components)
                leaders.setdefault((model.method.name, shapes), candidate)
        chosen = list(leaders.values())[:_LEADERS]
        for number, leader in enumerate(chosen):
            budget = (self.effort.budget - self.bench.trials) // (len(chosen) - number)
            tried, needless = search_edges(
                self.bench, leader.step, leader.tried, budget, self._seed
            )
            yield replace(leader, tried=tried, needless_bins=needless)


def uses_edges(model: LineModel) -> bool:
    """A chart of grades goes by bins, whatever the method does."""
    charts = any(fit.grades and not fit.grades.by_reading for fit in model.product.fits)
    return model.method.binned or charts
