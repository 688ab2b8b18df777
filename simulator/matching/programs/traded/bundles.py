"""New groups from old ones: one's *bundle*, the parts in a few positions, with another's rest.

A hundred groups make ten thousand in this way. With other positions each time, any group can be
reached without listing them all.
"""

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.programs.traded.costs import Cost
from simulator.product.product import Product


class Progress:
    """Watches a falling cost."""

    def __init__(self, patience: int):
        self._patience, self._last, self._idle = patience, np.inf, 0

    def stalls_at(self, cost: float) -> bool:
        """Whether it has fallen by less than a hundredth in the last `patience` steps."""
        self._last, self._idle = (
            (cost, 0) if cost < 0.99 * self._last else (self._last, self._idle + 1)
        )
        return self._idle >= self._patience


class Bundles:
    def __init__(self, product: Product):
        self.product = product
        self.work = 0  # done with them so far, counted in trades of one fit
        # Equal counts must give an equal plan, whatever the run's seed.
        self.rng = np.random.default_rng(0)
        self.in_fit = np.array([most.max(axis=1) > low.min(axis=1) for low, most in product.spans])
        self._share_a_fit = self.in_fit @ self.in_fit.T

    def draw(self, fit: int) -> Ints:
        """One position of this fit, and at times some more that fits tie to it."""
        members = self.in_fit[:, fit].nonzero()[0]
        bundle = [members[self.rng.integers(len(members))]]
        for _ in range(self.rng.integers(min(len(members) // 2 + 1, len(self.in_fit) - 1) or 1)):
            tied = self._share_a_fit[bundle].any(axis=0)
            tied[bundle] = False
            bundle += self.rng.permutation(tied.nonzero()[0])[:1].tolist()
        return np.array(bundle)

    def turned(self, bundle: Ints, times: int) -> tuple[Ints, Ints]:
        """Random turns, and the bundle after each: two take piston 1 and pin 1 to 3 and 3."""
        owners = [self.product.columns[self.product.positions[p].component] for p in bundle]
        first, several = np.array([(own.start, own.stop - own.start) for own in owners]).T
        turns = self.rng.integers(several[0], size=times)
        return turns, first + (bundle - first + turns[:, None]) % several

    def terms(self, cost: Cost, marks: Ints) -> Floats:
        """Fits × groups."""
        low, high = self.product.machined_span(marks)
        fits = enumerate(self.product.fits)
        return np.array([cost.of_fit(f, *fit.whole_span(low[f], high[f])) for f, fit in fits])

    def crossed(
        self, cost: Cost, marks: Ints, terms: Floats, places: Ints, offered: Ints
    ) -> Floats:
        """Groups × bundles: what each group would cost with each bundle in these places."""
        product, changes = self.product, self.in_fit[places].any(axis=0)
        total = terms[~changes].sum(axis=0)[:, None]
        for f in np.flatnonzero(changes).tolist():
            fit, rest = product.fits[f], self.in_fit[:, f].copy()
            rest[places] = False
            kept = self._sums(f, rest.nonzero()[0], marks[:, rest]) + fit.offset
            low, high = kept[:, :, None] + self._sums(f, places, offered)[:, None, :]
            total = total + cost.of_fit(f, *fit.whole_span(low, high))
        return cost.overall(total)

    def _sums(self, fit: int, positions: Ints, marks: Ints) -> Floats:
        """The least and the most that the parts in these positions add to a fit."""
        sums = np.zeros((2, len(marks)))
        for position, column in zip(positions.tolist(), marks.T, strict=True):
            least, most = self.product.spans[position]
            sums[0] += least[fit].take(column)
            sums[1] += most[fit].take(column)
        return sums
