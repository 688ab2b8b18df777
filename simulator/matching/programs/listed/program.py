"""Choosing counts for groups, as linear and integer programs solved by HiGHS.

    minimise    Σ cost × count + shortfall
    subject to  the parts taken from each row ≤ the parts it holds
                Σ count + shortfall = the assemblies wanted

A basic solution uses no more groups than there are rows, so the linear program is kept small and
takes in further groups only as its dual prices ask for them (column generation).
"""

from dataclasses import dataclass

import numpy as np
from highspy import Highs, HighsModelStatus

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.programs import model
from simulator.matching.programs.listed.groups import Choice, Groups
from simulator.matching.programs.model import Tiers

_WHOLE = 1e-6  # HiGHS is integral only to this
_PRICE = 1e-7  # and its prices hold only to this
_MAX_ROUNDS = 500
_PER_ROW, _PER_CANDIDATE = 1_200, 20_000  # the work of a linear program, and of an integer one
# These heuristics cost more than they save on programs so small. Older HiGHS ignores them.
_MIP_OPTIONS: dict[str, object] = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
}


@dataclass(frozen=True, eq=False)
class Relaxed:
    """A solution in fractional counts."""

    groups: Ints
    counts: Floats
    shortfall: float
    objective: float
    reduced: Floats  # of every group: what using it once adds to the objective, at least
    # If the assemblies wanted cannot be made: groups, none of them allowed, of which any plan
    # must use at least one.
    needed: Bools | None = None

    @property
    def complete(self) -> bool:
        return self.shortfall <= _WHOLE

    @property
    def whole_counts(self) -> Ints:
        """The counts, rounded down."""
        return np.floor(self.counts + _WHOLE).astype(np.int64)


class Program:
    """One batch's program. It keeps its groups and its basis from one solve to the next."""

    def __init__(self, groups: Groups, wanted: int, start: Ints, tiers: Tiers | None = None):
        self.groups = groups
        self.wanted = wanted
        self.work = 0  # so far, counted in groups priced
        self._tiers = tiers
        self._cost: Floats | None = None
        self._held = groups.held
        self._highs = model.new(groups.held, wanted, tiers, model.PRIMAL)
        self._first = self._highs.getNumCol()
        self._columns = np.zeros(0, np.int64)
        self._add(start)

    def set_cost(self, cost: Floats) -> None:
        """From now on minimise this cost, between 0 and 1, per assembly of each group."""
        self._cost = cost
        self._highs.changeColsCost(len(self._columns), self._places(), cost[self._columns])
        model.charge(self._highs, self._tiers)

    def relax(self, allowed: Bools, held: Ints | None = None, wanted: int = 0) -> Relaxed | None:
        """Solve in fractional counts; on the whole stock, or else for `wanted` from `held`."""
        highs, groups = self._highs, self.groups
        if held is None:
            held, wanted = groups.held, self.wanted
        if held is not self._held:
            self._held = held
            # With tiers, a row's parts come from its tiers' columns, less those already taken.
            for row, parts in enumerate(
                (held if self._tiers is None else held - groups.held).tolist()
            ):
                highs.changeRowBounds(row, -np.inf, parts)
        highs.changeRowBounds(len(held), wanted, wanted)
        size = len(self._columns)
        ceiling = np.where(allowed[self._columns], np.inf, 0.0)
        highs.changeColsBounds(size, self._places(), np.zeros(size), ceiling)
        for _ in range(_MAX_ROUNDS):
            self.work += len(groups) + _PER_ROW * len(held)
            if model.run(highs) != HighsModelStatus.kOptimal:
                return None
            solution = highs.getSolution()
            duals = np.array(solution.row_dual)
            prices = np.maximum(-duals[:-1], 0)
            priced = groups.priced(prices)
            reduced = priced - duals[-1] if self._cost is None else priced - duals[-1] + self._cost
            wishes = allowed & (reduced < -_PRICE)
            wishes[self._columns] = False
            if not len(candidates := wishes.nonzero()[0]):
                break
            self._add(_cheapest(candidates, reduced[candidates], 2 * len(held)))
        else:
            return None
        values = np.array(solution.col_value)
        counts = values[self._first :]
        needed = None
        if values[0] > _WHOLE:
            # Whatever the prices, a full plan spends at most the stock's worth, so one of its
            # groups costs no more than that worth per assembly. This needs no trust in HiGHS.
            affordable = priced <= prices @ held / wanted + 1e-12
            needed = None if (affordable & allowed).any() else affordable
        used = counts > _WHOLE
        objective = highs.getObjectiveValue()
        return Relaxed(self._columns[used], counts[used], values[0], objective, reduced, needed)

    def known(self, allowed: Bools) -> Ints:
        """The allowed groups that the program has had reason to take in."""
        return np.sort(self._columns[allowed[self._columns]])

    def solve_whole(
        self, candidates: Ints, nodes: int, start: Choice | None = None
    ) -> tuple[Choice | None, bool]:
        """The best full plan of `candidates` within so many nodes, and whether that is final."""
        self.work += _PER_CANDIDATE * len(candidates)
        options = _MIP_OPTIONS | {"mip_max_nodes": nodes, "mip_rel_gap": 0.0}
        highs = model.new(self.groups.held, self.wanted, self._tiers, options)
        if self._cost is not None:
            model.charge(highs, self._tiers)
        highs.changeColBounds(0, 0, 0)
        self._add_columns(highs, candidates)
        places = np.arange(self._first, self._first + len(candidates), dtype=np.int32)
        highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))
        if start is not None:
            values = np.zeros(len(candidates))
            values[np.searchsorted(candidates, start.groups)] = start.counts
            highs.setSolution(len(places), places, values)
        status = model.run(highs)
        solution = highs.getSolution()
        if not solution.value_valid:
            return None, status == HighsModelStatus.kInfeasible
        counts = np.rint(solution.col_value[self._first :]).astype(np.int64)
        choice = Choice(candidates[counts > 0], counts[counts > 0])
        if not self.fits(choice):
            return None, status == HighsModelStatus.kInfeasible
        return choice, status == HighsModelStatus.kOptimal

    def cost_of(self, choice: Choice) -> float:
        assert self._cost is not None
        cost = float(self._cost[choice.groups] @ choice.counts)
        return cost + (self._tiers.cost_of(self.groups.used(*choice)) if self._tiers else 0)

    def fits(self, choice: Choice) -> bool:
        """Check a rounded answer against the stock: HiGHS has called infeasible points optimal."""
        enough = choice.counts.sum() == self.wanted
        return bool(enough and (self.groups.used(*choice) <= self.groups.held).all())

    def _add(self, groups: Ints) -> None:
        self._add_columns(self._highs, groups)
        self._columns = np.concatenate([self._columns, groups])

    def _add_columns(self, highs: Highs, groups: Ints) -> None:
        costs = np.zeros(len(groups)) if self._cost is None else self._cost[groups]
        risks = None if self.groups.risks is None else self.groups.risks[groups]
        model.add_columns(highs, self.groups.rows(groups), costs, risks)

    def _places(self) -> Ints:
        return np.arange(self._first, self._first + len(self._columns), dtype=np.int32)


def _cheapest(groups: Ints, costs: Floats, most: int) -> Ints:
    """Up to `most` of the cheapest groups. Ties are scattered, so that they cover many rows."""
    if len(groups) <= most:
        return groups
    scatter = (groups * 0.6180339887498949) % 1 * 1e-4 * abs(costs.min())
    return np.sort(groups[np.argpartition(costs + scatter, most)[:most]])
