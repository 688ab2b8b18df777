"""Choosing counts for groups, as linear and integer programs solved by HiGHS.

    minimise    Σ cost × count + shortfall
    subject to  the parts taken from each row ≤ the parts it holds
                Σ count + shortfall = the assemblies wanted

A basic solution uses no more groups than there are rows, so the linear program is kept small and
takes in further groups only as its dual prices ask for them (column generation).
"""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.programs.groups import Groups

_WHOLE = 1e-6  # HiGHS is integral only to this
_PRICE = 1e-7  # and its prices hold only to this
_MAX_ROUNDS = 500
_SHORTFALL = 1e3  # the cost of a missing assembly, where a group's cost is at most 1
# The primal simplex goes on from where it was when groups are added; and ones need no scaling.
_LP_OPTIONS = {"simplex_strategy": 4, "simplex_scale_strategy": 0}
# These heuristics cost more than they save on programs so small. Older HiGHS ignores them.
_MIP_OPTIONS = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
}


class Choice(NamedTuple):
    """Whole counts for some of the groups."""

    groups: Ints
    counts: Ints


class Tiers(NamedTuple):
    """Costs that rise as a row is emptied: `sizes[t]` parts of row `rows[t]` at `costs[t]` each."""

    rows: Ints
    sizes: Ints
    costs: Floats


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
        self._tiers = tiers
        self._cost: Floats | None = None
        self._held = groups.held
        self._highs = self._new_model()
        for option, value in _LP_OPTIONS.items():
            self._highs.setOptionValue(option, value)
        self._first = self._highs.getNumCol()
        self._columns = np.zeros(0, np.int64)
        self._add(start)

    def set_cost(self, cost: Floats) -> None:
        """From now on minimise this cost, between 0 and 1, per assembly of each group."""
        self._cost = cost
        self._highs.changeColsCost(len(self._columns), self._places(), cost[self._columns])
        self._charge(self._highs)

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
            _run(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            solution = highs.getSolution()
            duals = np.array(solution.row_dual)
            prices = np.maximum(-duals[:-1], 0)
            priced = groups.sums(prices)
            reduced = priced - duals[-1] + (0 if self._cost is None else self._cost)
            wishes = allowed & (reduced < -_PRICE)
            wishes[self._columns] = False
            if not wishes.any():
                break
            candidates = np.flatnonzero(wishes)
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
        highs = self._new_model()
        if self._cost is not None:
            self._charge(highs)
        highs.changeColBounds(0, 0, 0)
        self._add_columns(highs, candidates)
        places = np.arange(self._first, self._first + len(candidates), dtype=np.int32)
        highs.changeColsIntegrality(len(places), places, np.ones(len(places), np.uint8))
        highs.setOptionValue("mip_max_nodes", nodes)
        highs.setOptionValue("mip_rel_gap", 0.0)
        for option, value in _MIP_OPTIONS.items():
            highs.setOptionValue(option, value)
        if start is not None:
            values = np.zeros(len(candidates))
            values[np.searchsorted(candidates, start.groups)] = start.counts
            highs.setSolution(len(places), places, values)
        _run(highs)
        status, statuses = highs.getModelStatus(), highspy.HighsModelStatus
        solution = highs.getSolution()
        if not solution.value_valid:
            return None, status == statuses.kInfeasible
        counts = np.rint(solution.col_value[self._first :]).astype(np.int64)
        choice = Choice(candidates[counts > 0], counts[counts > 0])
        if not self.fits(choice):
            return None, status == statuses.kInfeasible
        return choice, status == statuses.kOptimal

    def cost_of(self, choice: Choice) -> float:
        assert self._cost is not None
        cost = float(self._cost[choice.groups] @ choice.counts)
        if (tiers := self._tiers) is not None:
            # Tiers are listed row by row, so this is how many parts of its row precede each.
            starts = np.cumsum(tiers.sizes) - tiers.sizes
            before = starts - starts[np.searchsorted(tiers.rows, tiers.rows)]
            used = self.groups.used(*choice)[tiers.rows]
            cost += float(np.clip(used - before, 0, tiers.sizes) @ tiers.costs)
        return cost

    def fits(self, choice: Choice) -> bool:
        """Check a rounded answer against the stock: HiGHS has called infeasible points optimal."""
        enough = choice.counts.sum() == self.wanted
        return bool(enough and (self.groups.used(*choice) <= self.groups.held).all())

    def _new_model(self) -> highspy.Highs:
        """The rows, the shortfall as column 0, and a column for each tier."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("presolve", "off")
        rows, tiers = len(self.groups.held), self._tiers
        upper = np.append(self.groups.held if tiers is None else np.zeros(rows), self.wanted)
        lower = np.append(np.full(rows, -np.inf), self.wanted)
        none = np.zeros(0, np.int32)
        highs.addRows(rows + 1, lower, upper.astype(float), 0, none, none, np.zeros(0))
        highs.addCol(1.0, 0.0, np.inf, 1, np.array([rows], np.int32), np.ones(1))
        if tiers is not None:
            n = len(tiers.rows)
            zeros, starts = np.zeros(n), np.arange(n, dtype=np.int32)
            entries = tiers.rows.astype(np.int32), -np.ones(n)
            highs.addCols(n, zeros, zeros, tiers.sizes.astype(float), n, starts, *entries)
        return highs

    def _charge(self, highs: highspy.Highs) -> None:
        highs.changeColCost(0, _SHORTFALL)
        if self._tiers is not None:
            places = np.arange(1, self._first, dtype=np.int32)
            highs.changeColsCost(len(places), places, self._tiers.costs)

    def _add(self, groups: Ints) -> None:
        self._add_columns(self._highs, groups)
        self._columns = np.append(self._columns, groups)

    def _add_columns(self, highs: highspy.Highs, groups: Ints) -> None:
        n = len(groups)
        rows = np.column_stack([self.groups.rows(groups), np.full(n, len(self.groups.held))])
        highs.addCols(
            n,
            np.zeros(n) if self._cost is None else self._cost[groups],
            np.zeros(n),
            np.full(n, np.inf),
            rows.size,
            np.arange(n, dtype=np.int32) * rows.shape[1],
            rows.ravel().astype(np.int32),
            np.ones(rows.size),
        )

    def _places(self) -> Ints:
        return np.arange(self._first, self._first + len(self._columns), dtype=np.int32)


def _cheapest(groups: Ints, costs: Floats, most: int) -> Ints:
    """Up to `most` of the cheapest groups. Ties are scattered, so that they cover many rows."""
    if len(groups) <= most:
        return groups
    scatter = (groups * 0.6180339887498949) % 1 * 1e-4 * abs(costs.min())
    return np.sort(groups[np.argpartition(costs + scatter, most)[:most]])


def _run(highs: highspy.Highs) -> None:
    if highs.run() == highspy.HighsStatus.kError:
        # HiGHS has one pool of threads per process, and refuses to run if the caller's own
        # program has sized it otherwise.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
