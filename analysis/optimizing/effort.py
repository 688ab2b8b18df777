"""How many replications a trial gets, and how many trials a search.

Work is reckoned from the model, in rough milliseconds, and never by the clock: one seed must give
one answer on any machine.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from analysis.optimizing.freedom import Freedom
from analysis.optimizing.pairs import can_pair
from simulator.line.model import LineModel
from simulator.line.stand_in import can_stand_in
from simulator.matching.programs.exchange import count_groups

_TRIAL, _VERDICT, _EDGES = 600, 2_500, 70_000  # the work that each is allowed
_RACED = 0.25  # of its replications, what an average trial of edges gets before it is dropped
_WORTH_WORKERS = 4_000
_NO_PROGRAM = ("fifo", "same-bin", "part-by-part", "to-suit")


@dataclass(frozen=True)
class Effort:
    replications: int  # of a whole trial
    fresh: int  # replications for the verdict
    budget: int  # trials in all
    for_keys: int  # of those, the most that the free keys get
    needs_workers: bool


def reckon(
    models: Sequence[LineModel], keys: Sequence[str], freedom: Freedom, budget: int | None
) -> Effort:
    """`models` are a few that the search may meet, the start first."""
    line = sum(map(_line_work, models)) / len(models)
    quick = sum(_trial_work(model, keys) for model in models) / len(models)
    replications = _round(_within(_TRIAL / quick, 12, 400))
    of_keys = replications * quick
    of_edges = of_keys * _RACED
    if all(can_pair(model, keys) for model in models):
        bins = math.prod(own.marks for own in models[0].product.components)
        of_edges = 1 + replications * _batches(models[0]) * bins / 100_000

    for_keys = min(freedom.combinations, 30 + 50 * len(freedom.values)) if freedom.values else 0
    undoing = len(freedom.values) if len(freedom.values) > 1 else 0  # a trial without each key
    if budget is None:
        for_edges = _round(_within(_EDGES / of_edges, 150, 20_000))
        budget = for_keys + (for_edges if freedom.edges else 1 + undoing)  # one is the start
    if freedom.edges:
        for_keys = min(for_keys, budget // 2)
    elif freedom.combinations < budget:
        for_keys = freedom.combinations
    else:
        for_keys = max(budget - 1 - undoing, budget // 2)
    work = min(for_keys, freedom.combinations) * of_keys + freedom.edges * budget * of_edges
    fresh = max(_round(_within(_VERDICT / line, 10, 200)), models[0].run.replications)
    return Effort(replications, fresh, budget, for_keys, work > _WORTH_WORKERS)


def _trial_work(model: LineModel, keys: Sequence[str]) -> float:
    if not can_stand_in(model, keys):
        return _line_work(model)
    return 0.25 + _parts_work(model, 0.0005) + _matching_work(model)


def _line_work(model: LineModel) -> float:
    return 2 + _parts_work(model, 0.025 if model.method.rule else 0.004) + _matching_work(model)


def _parts_work(model: LineModel, each: float) -> float:
    return sum(
        own.parts_per_machine(model.run) * own.machines * (each + 0.01 * own.process.steered)
        for own in model.supplies
    )


def _matching_work(model: LineModel) -> float:
    product, method = model.product, model.method
    if method.rule:
        return 0
    if method.name in _NO_PROGRAM or (method.name == "exact" and len(product.dimensions) == 2):
        return 0.3 * _batches(model)
    groups = count_groups(product, [own.marks for own in product.components])
    return _batches(model) * (min(5 + groups / 1_000, 300) + 20 * method.genetic)


def _batches(model: LineModel) -> int:
    assemblies = min(
        supply.parts_per_machine(model.run) * supply.machines / own.per_assembly
        for supply, own in zip(model.supplies, model.product.components, strict=True)
    )
    return math.ceil(assemblies / model.matching.batch_size)


def _within(count: float, least: int, most: int) -> int:
    return min(max(round(count), least), most)


def _round(count: int) -> int:
    return int(float(f"{count:.2g}"))
