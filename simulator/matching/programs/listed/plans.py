"""What is asked of a list of groups: the safest plan, the narrowest, and the frontier's steps."""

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
    windows = Windows(groups, _affordable(groups, usable, known))
    windows.require_bounds(batch, size)
    search = Search(program, windows, known)
    bound = search.narrow()
    choice = steadiest.best_of(program, search.ties(), has_fixed_mean(batch, size))
    plan = groups.plan(choice)
    if bound is None:
        return replace(plan, proven_optimal=True, share_bound=plan.worst_share(batch.product))
    return replace(plan, share_bound=max(bound, bounds.least_share(batch, size)))


class Climb:
    """Finds the steps of the frontier. What it learns holds as long as they rise."""

    def __init__(self, batch: Batch, full: Plan, ration: int | None):
        self._batch, self._size = batch, full.assemblies
        self._groups, self._usable = Groups.of(batch).rationed(ration)
        self._full = self._groups.choice(full)
        self._program = Program(self._groups, self._size, self._full.groups)
        self._windows: Windows | None = None
        self.work = 0  # so far, counted in groups priced

    def step(self, size: int, work: float) -> Plan:
        """The narrowest plan of at least so many assemblies; and of those, the largest."""
        program = self._program
        if self._windows is None or size < program.wanted:
            self._windows = Windows(self._groups, self._usable)
        windows, program.wanted = self._windows, size
        windows.require_bounds(self._batch, size)
        counts = np.diff(np.minimum(self._full.counts.cumsum(), size), prepend=0)
        known = Choice(self._full.groups[counts > 0], counts[counts > 0])
        before = program.work + windows.work
        choice = Search(program, windows, known, work).climb(self._size)
        self.work += program.work + windows.work - before
        return self._groups.plan(choice)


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
