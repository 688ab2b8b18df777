"""Where a product's edges may lie. Features are numbered through the components; lengths are µm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats
from simulator.line.build import population_of
from simulator.line.model import LineModel
from simulator.matching.methods.same_bin import ties_of
from simulator.product.binning import Population
from simulator.product.product import Product
from simulator.units import GRID, MICROMETRES, SAME, snap

Edges = list[Floats]  # of each feature, from one tolerance limit to the other

_STEPS = 100  # at least so many round figures lie across a feature's parts
_RARE = 1e-4  # of the parts: those beyond this quantile do not count as its spread
_UNMATED = 0.005  # of the parts: what new edges may add to those that `same-bin` can never mate


@dataclass(frozen=True, eq=False)
class Axis:
    """One feature. Its inner edges lie at origin + k × step."""

    population: Population
    tolerance: tuple[float, float]
    origin: float
    step: float

    @classmethod
    def of(cls, population: Population, edges: Floats, unit: str) -> "Axis":
        """Steps are round figures; or whole steps of the gauge, if its readings come in any."""
        axis = cls(population, (float(edges[0]), float(edges[-1])), 0.0, 0.0)
        most = axis.spread / MICROMETRES[unit] / max(_STEPS, 4 * len(edges)) * (1 + 1e-9)
        power = 10.0 ** math.floor(math.log10(most))
        step = MICROMETRES[unit] * max(n * power for n in (1, 2, 5) if n * power <= most)
        origin = 0.0
        if population.boundaries is None and len(population.sizes) > 1:
            readings = np.rint(population.sizes / GRID).astype(np.int64)
            resolution = int(np.gcd.reduce(np.diff(readings)))
            origin = int(readings[0]) % resolution * GRID
            step = resolution * GRID * max(math.floor(step / resolution / GRID + 1e-9), 1)
        return cls(population, axis.tolerance, origin, step)

    def quantile(self, share: float) -> float:
        sizes, shares = self.population.sizes, self.population.shares
        return float(sizes[np.searchsorted(shares.cumsum()[:-1], share)])

    @property
    def spread(self) -> float:
        lower, upper = self.tolerance
        return self.quantile(1 - _RARE) - self.quantile(_RARE) or upper - lower

    def settled(self, inner: Floats) -> Floats:
        """All the edges, from inner ones that may lie anywhere. Crowded ones push each other."""
        lower, upper = (np.array(self.tolerance) - self.origin + [SAME, -SAME]) / self.step
        first, last = math.floor(lower) + 1, math.ceil(upper) - 1
        places = np.sort(np.rint((inner - self.origin) / self.step))[: max(last - first + 1, 0)]
        ranks = np.arange(len(places))
        places = np.maximum.accumulate(np.clip(places - ranks, first, last - len(places) + 1))
        inner = snap(self.origin + (places + ranks) * self.step)
        return np.concatenate([self.tolerance[:1], inner, self.tolerance[1:]])


class Space:
    def __init__(self, model: LineModel):
        self._model, product = model, model.product
        self.start: Edges = [own for c in product.components for own in c.edges.values()]
        populations = [
            population_of(supply, f, model.run)
            for supply in model.supplies
            for f in range(len(supply.process.features))
        ]
        self.axes = [
            Axis.of(*own, product.unit) for own in zip(populations, self.start, strict=True)
        ]
        self.bins = [len(own) - 1 for own in self.start]
        self.spreads = [axis.spread for axis in self.axes]
        self.medians = [axis.quantile(0.5) for axis in self.axes]
        self._below = [np.append(0, own.shares.cumsum()) for own in populations]
        names = [name for component in product.components for name in component.features]
        features = [names.index(own.feature) for own in product.dimensions]
        self.mates = [_mates(product, features, f) for f in range(len(names))]
        self.ties = [
            (features[tie.one], features[tie.other], tie.opposite)
            for tie in (ties_of(product) if model.method.pairs_bins else ())
        ]
        self._least_mated = self._mated(self.start) - _UNMATED

    def product(self, edges: Edges) -> Product:
        return self._model.product.with_edges(edges)

    def settled(self, inner: Sequence[Floats]) -> Edges | None:
        """Edges from inner ones, or None if the method could not use them.

        Under `same-bin`, a bin that is fuller than its mate would narrow the fit only by leaving
        parts over. So bins must suit each other at least as well as at the start.
        """
        edges = [axis.settled(own) for axis, own in zip(self.axes, inner, strict=True)]
        if any(len(edges[one]) != len(edges[other]) for one, other, _ in self.ties):
            return None
        return edges if (self._mated(edges) >= self._least_mated).all() else None

    def shares(self, feature: int, edges: Floats) -> Floats:
        """Of the parts, in each bin."""
        places = np.searchsorted(self.axes[feature].population.sizes, edges[1:-1] - SAME / 2)
        return np.diff(self._below[feature][places], prepend=0, append=1)

    def _mated(self, edges: Edges) -> Floats:
        """For each tie, the share of the parts that have a mate in the long run."""
        found = []
        for one, other, opposite in self.ties:
            mates = self.shares(other, edges[other])[:: -1 if opposite else 1]
            found.append(np.minimum(self.shares(one, edges[one]), mates).sum())
        return np.array(found)


def _mates(product: Product, features: list[int], first: int) -> dict[int, float]:
    """The features that fits link to one, itself too: how far each must move to make up for it."""
    factors, waiting = {first: 1.0}, [first]
    for known in waiting:
        for fit in product.fits:
            terms = {features[d]: coefficient for d, coefficient in fit.terms}
            for other in sorted(terms.keys() - factors.keys()) if known in terms else ():
                factors[other] = -factors[known] * terms[known] / terms[other]
                waiting.append(other)
    return factors
