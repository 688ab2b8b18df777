"""What is asked of a list of groups: the safest plan, the narrowest, and the largest."""

from dataclasses import replace

import numpy as np

from simulator.arrays import Bools
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import bounds, risk
from simulator.matching.programs.exchange import has_fixed_mean
from simulator.matching.programs.listed import rounding, steadiest
from simulator.matching.programs.listed.groups import Choice, Groups
from simulator.matching.programs.listed.program import Program
from simulator.matching.programs.listed.search import Search
from simulator.matching.programs.listed.windows import Windows

_ROUND = 20_000  # what a linear program costs besides pricing the groups, counted in groups


def safest(batch: Batch, start: Plan) -> Plan:
    """A plan of as many assemblies with the least risk."""
    groups = Groups.of(batch)
    known, risks = groups.choice(start), risk.of_groups(batch.product, groups.lower, groups.upper)
    program = Program(groups, start.assemblies, known.groups)
    relaxed = program.relax(risks == 0)
    if (
        relaxed
        and relaxed.complete
        and (sure := rounding.complete(program, risks == 0, relaxed)[0])
    ):
        return groups.plan(sure)
    every = np.ones(len(groups), bool)
    return groups.plan(rounding.cheapest_whole(program, every, risks / risk.CERTAIN, known))


def narrowest(batch: Batch, start: Plan, ration: int | None) -> Plan:
    """The best plan of as many assemblies, with a bound. Its risk stays within any ration."""
    size = start.assemblies
    groups, usable = Groups.of(batch).rationed(ration)
    known = groups.choice(start)
    program = Program(groups, size, known.groups)
    search = _search(batch, program, _affordable(groups, usable, known), known)
    bound = search.narrow()
    choice = steadiest.best_of(program, search.ties(), has_fixed_mean(batch, size))
    plan = groups.plan(choice)
    if bound < plan.worst_share(batch.product) - 1e-9:
        bound = max(bound, bounds.least_share(batch, size))
    return replace(plan, share_bound=bound)


class Largest:
    """Finds the plans of the most assemblies within one worst share after another."""

    def __init__(self, batch: Batch, full: Plan, ration: int | None):
        self._batch, self._size = batch, full.assemblies
        self._groups, self._usable = Groups.of(batch).rationed(ration)
        self._full = self._groups.choice(full)
        self._program = Program(self._groups, self._size, self._full.groups)

    @property
    def work(self) -> int:
        """So far, in groups priced."""
        return self._program.rounds * (len(self._groups) + _ROUND)

    def within(self, share: float, at_least: int) -> Plan | None:
        self._program.wanted = at_least
        search = _search(self._batch, self._program, self._usable, self._full)
        choice = search.enlarge(share * self._batch.product.yardsticks, at_least, self._size)
        return choice and self._groups.plan(choice)


def _search(batch: Batch, program: Program, usable: Bools, known: Choice) -> Search:
    windows = Windows(program.groups, usable)
    windows.require_bounds(batch, program.wanted)
    return Search(program, windows, known)


def _affordable(groups: Groups, usable: Bools, known: Choice) -> Bools:
    """Leave out each group that alone would take the risk past its ration, by its reduced cost."""
    if groups.risks is None:
        return usable
    program = Program(groups, int(known.counts.sum()), known.groups)
    program.set_cost(groups.risks / risk.CERTAIN)
    if (relaxed := program.relax(usable)) is None:
        return usable
    slack = groups.held[-1] / risk.CERTAIN - relaxed.objective
    affordable = usable & (relaxed.reduced <= slack + 1e-3)
    affordable[known.groups] = True
    return affordable
