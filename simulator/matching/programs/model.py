"""The HiGHS model behind a program: a row for each row of the stock, and one for the assemblies."""

from typing import NamedTuple

import highspy
import numpy as np

from simulator.arrays import Floats, Ints

_SHORTFALL = 1e3  # the cost of a missing assembly, where a group's cost is at most 1
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off"}
# The primal simplex goes on from where it was when groups are added; and ones need no scaling.
PRIMAL: dict[str, object] = {"simplex_strategy": 4, "simplex_scale_strategy": 0}


class Tiers(NamedTuple):
    """Costs that rise as a row is emptied: `sizes[t]` parts of row `rows[t]` at `costs[t]` each."""

    rows: Ints
    sizes: Ints
    costs: Floats

    def cost_of(self, used: Ints) -> float:
        # Tiers are listed row by row, so this is how many parts of its row precede each.
        starts = np.cumsum(self.sizes) - self.sizes
        before = starts - starts[np.searchsorted(self.rows, self.rows)]
        return float(np.clip(used[self.rows] - before, 0, self.sizes) @ self.costs)


def new(held: Ints, wanted: int, tiers: Tiers | None, options: dict[str, object]) -> highspy.Highs:
    """The rows, the shortfall as column 0, and a column for each tier."""
    highs = highspy.Highs()
    for option, value in (_OPTIONS | options).items():
        highs.setOptionValue(option, value)
    rows = len(held)
    lower, upper = np.full(rows + 1, -np.inf), np.zeros(rows + 1)
    upper[:-1] = held if tiers is None else 0
    lower[-1] = upper[-1] = wanted
    none = np.zeros(0, np.int32)
    highs.addRows(rows + 1, lower, upper, 0, none, none, np.zeros(0))
    highs.addCol(1.0, 0.0, np.inf, 1, np.array([rows], np.int32), np.ones(1))
    if tiers is not None:
        n = len(tiers.rows)
        zeros, starts = np.zeros(n), np.arange(n, dtype=np.int32)
        entries = tiers.rows.astype(np.int32), -np.ones(n)
        highs.addCols(n, zeros, zeros, tiers.sizes.astype(float), n, starts, *entries)
    return highs


def charge(highs: highspy.Highs, tiers: Tiers | None) -> None:
    """Give the shortfall and the tiers their costs, as is needed once the groups have some."""
    highs.changeColCost(0, _SHORTFALL)
    if tiers is not None:
        places = np.arange(1, 1 + len(tiers.costs), dtype=np.int32)
        highs.changeColsCost(len(places), places, tiers.costs)


def add_columns(highs: highspy.Highs, rows: Ints, costs: Floats, risks: Ints | None = None) -> None:
    """A column for each line of `rows`. Any `risks` are drawn on the last row of the stock."""
    n, width = len(rows), rows.shape[1] + 1 + (risks is not None)
    last = highs.getNumRow() - 1
    entries = np.full((n, width), last, np.int32)
    entries[:, : rows.shape[1]] = rows
    entries.sort()
    amounts = np.ones(n * width)
    if risks is not None:
        entries[:, -2], amounts[width - 2 :: width] = last - 1, risks
    starts, places = np.arange(0, n * width, width, dtype=np.int32), entries.ravel()
    if (repeats := places[1:] == places[:-1]).any():  # parts of one row make one entry
        firsts = np.append(True, ~repeats).nonzero()[0]
        starts = firsts.searchsorted(starts).astype(np.int32)
        places, amounts = places[firsts], np.add.reduceat(amounts, firsts)
    highs.addCols(n, costs, np.zeros(n), np.full(n, np.inf), len(places), starts, places, amounts)


def run(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """HiGHS keeps one pool of threads, and refuses a model that asks for another number of them.

    The caller may have models of its own, so its pool is given up if need be, and ours always.
    """
    if highs.run() == highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    return highs.getModelStatus()
