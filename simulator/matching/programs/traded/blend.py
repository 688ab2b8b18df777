"""The cheapest blend of groups, by a linear program that breeds the groups that it needs.

The program gives each mark a price. Its best groups are crossed with each other, and those of the
offspring join it whose cost and parts come to less than an assembly is worth. The work depends on
the number of marks, not on the number of parts.
"""

import numpy as np
from highspy import HighsModelStatus

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import model
from simulator.matching.programs.rearrange import rearrange
from simulator.matching.programs.traded.bundles import Bundles, Progress
from simulator.matching.programs.traded.costs import Cost
from simulator.matching.programs.traded.trades import traded

PARENTS = 128  # on each side of a crossing
CROSSINGS = 8  # in a round
_FIRST_ROUNDS, _LATER_ROUNDS = 60, 6
_FOUNDERS = 400
_GAIN = 1e-6


def blended(batch: Batch, start: Plan, cost: Cost, bundles: Bundles) -> Plan:
    """Keep the whole part of each count, blend what is left, and so on."""
    kept, pool, rounds = [], _founders(batch, start, cost, bundles), _FIRST_ROUNDS
    while size := start.assemblies:
        blend = _Blend(batch, start, pool, cost, bundles)
        kept.append(_whole_part(batch, *blend.solve(rounds), size))
        used = kept[-1].used(batch.product)
        batch = batch.with_counts([a - b for a, b in zip(batch.counts, used, strict=True)])
        if not (size := size - kept[-1].assemblies):
            break
        start, pool, rounds = rearrange(batch, size), blend.marks, _LATER_ROUNDS
    return Plan(np.vstack([own.marks for own in kept]), np.hstack([own.counts for own in kept]))


def _founders(batch: Batch, start: Plan, cost: Cost, bundles: Bundles) -> Ints:
    """Varied groups to breed from: those of a sample of the plan, after a few trades."""
    size = min(start.assemblies, _FOUNDERS)
    drawn = start.counts.cumsum().searchsorted(np.arange(size) * start.assemblies // size, "right")
    sample = Plan(start.marks[drawn], np.ones(size, np.int64))
    return traded(
        batch.with_counts(sample.used(batch.product)), sample, cost, bundles, 12, size
    ).marks


def _whole_part(batch: Batch, marks: Ints, counts: Floats, size: int) -> Plan:
    """Where no count reaches one, the few largest are rounded up, as far as the parts go."""
    whole = np.floor(counts + 1e-6).astype(np.int64)
    if not whole.any():
        for group in (-counts).argsort(kind="stable")[: 1 + size // 16]:
            whole[group] = 1
            used = Plan(marks, whole).used(batch.product)
            whole[group] = all((a <= b).all() for a, b in zip(used, batch.counts, strict=True))
    return Plan(marks[whole > 0], whole[whole > 0])


class _Blend:
    def __init__(self, batch: Batch, start: Plan, pool: Ints, cost: Cost, bundles: Bundles):
        self._batch, self._cost, self._bundles = batch, cost, bundles
        owners = [position.component for position in batch.product.positions]
        # The marks of all the components are numbered through; those with parts are the rows.
        self._first = np.cumsum([0, *map(len, batch.counts)])[owners]
        self._held = np.concatenate(batch.counts)
        self._row = (self._held > 0).cumsum() - 1
        self._highs = model.new(self._held[self._held > 0], start.assemblies, None, model.PRIMAL)
        self._highs.changeColBounds(0, 0, 0)
        self._start, self.marks = start, start.marks[:0]
        self._add(np.unique(np.vstack([start.marks, pool]), axis=0))

    def solve(self, rounds: int) -> tuple[Ints, Floats]:
        """The groups in use, and their fractional counts."""
        highs, progress = self._highs, Progress(patience=2 + rounds // 8)
        found = self._start.marks, self._start.counts.astype(float)
        for left in reversed(range(rounds)):
            self._bundles.work += 4 + highs.getNumRow() ** 2 // 1000
            if model.run(highs) != HighsModelStatus.kOptimal:
                break
            solution, total = highs.getSolution(), highs.getObjectiveValue()
            counts, reduced = np.array(solution.col_value[1:]), np.array(solution.col_dual[1:])
            found = self.marks[counts > 1e-6], counts[counts > 1e-6]
            if total < _GAIN or progress.stalls_at(total) or not left:
                break
            duals = np.array(solution.row_dual)
            best = self.marks[reduced.argsort(kind="stable")[: 2 * len(duals)]]
            self._drop(reduced, keep=4 * len(duals))
            prices = np.where(self._held > 0, -duals[self._row], np.inf)
            self._add(self._offspring(best, prices, duals[-1]))
        return found

    def _offspring(self, best: Ints, prices: Floats, worth: float) -> Ints:
        """For each parent the bundle that suits it best; and of those groups, the most gainful."""
        bundles, rng = self._bundles, self._bundles.rng
        terms, broods, gains = bundles.terms(self._cost, best), [], []
        for _ in range(CROSSINGS):
            bundle = bundles.draw(int(rng.integers(len(terms))))
            own = rng.permutation(len(best))[:PARENTS]
            parents, offered = best[own], self._offered(best, bundle)
            costs = bundles.crossed(self._cost, parents, terms[:, own], bundle, offered)
            costs += prices[offered + self._first[bundle]].sum(axis=1)
            rest = np.delete(prices[parents + self._first], bundle, axis=1).sum(axis=1)
            parents[:, bundle] = offered[costs.argmin(axis=1)]
            broods.append(parents)
            gains.append(worth - rest - costs.min(axis=1))
        marks, first = np.unique(np.concatenate(broods), axis=0, return_index=True)
        gain = np.where(self._possible(marks), np.concatenate(gains)[first], 0)
        return marks[(-gain).argsort(kind="stable")[: min((gain > _GAIN).sum(), len(best))]]

    def _offered(self, best: Ints, bundle: Ints) -> Ints:
        """The bundles of some of the best groups; or, for one position, all the marks on hand."""
        if len(bundle) == 1:
            component = self._batch.product.positions[bundle[0]].component
            return self._batch.counts[component].nonzero()[0][:, None]
        places = self._bundles.turned(bundle, len(best))[1]
        return self._bundles.rng.permutation(np.take_along_axis(best, places, axis=1))[:PARENTS]

    def _possible(self, marks: Ints) -> Bools:
        own = marks + self._first
        return ((own[:, :, None] == own[:, None, :]).sum(axis=2) <= self._held[own]).all(axis=1)

    def _add(self, marks: Ints) -> None:
        marks = marks[self._possible(marks)]
        costs = self._cost.overall(self._bundles.terms(self._cost, marks).sum(axis=0))
        model.add_columns(self._highs, self._row[marks + self._first], costs)
        self.marks = np.concatenate([self.marks, marks])

    def _drop(self, reduced: Floats, keep: int) -> None:
        """Keep the program small: let go of the groups that are furthest from being of use."""
        dear = reduced.argsort(kind="stable")[keep:]
        dear = np.sort(dear[reduced[dear] > _GAIN])
        self._highs.deleteCols(len(dear), (dear + 1).astype(np.int32))
        self.marks = np.delete(self.marks, dear, axis=0)
