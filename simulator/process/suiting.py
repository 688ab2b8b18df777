"""Where to aim a part that is made to suit: so that its fits come out on their targets."""

from collections.abc import Mapping, Sequence

import numpy as np

from simulator.arrays import Floats
from simulator.process.process import Process
from simulator.product.fit import Fit
from simulator.product.product import Product


class Aimer:
    """Parts that are yet to be made share the correction; where fits disagree, they share the miss.

    `typical` has a size for each dimension. It stands in for those that are not yet known.
    """

    def __init__(self, product: Product, processes: Sequence[Process], typical: Sequence[float]):
        self._positions, self._typical = product.positions, np.array(typical)
        self._steered = [processes[own.component].to_suit for own in product.positions]
        aimed = [f for f, fit in enumerate(product.fits) if fit.target is not None]
        scales = product.yardsticks[aimed]
        self._coefficients = (
            np.array([product.fits[f].coefficients for f in aimed]) / scales[:, None]
        )
        self._wanted = np.array([_machined_target(product.fits[f]) for f in aimed]) / scales
        self._inverses: dict[frozenset[int], Floats] = {}  # by the positions that are known

    def aims(self, position: int, known: Mapping[int, Floats]) -> dict[int, float]:
        """By feature. `known` has the readings of the assembly's parts so far, by position."""
        sizes = self._typical.copy()
        for own, readings in known.items():
            sizes[self._positions[own].dimensions] = readings
        sizes += self._inverse(frozenset(known)) @ (self._wanted - self._coefficients @ sizes)
        own_sizes = sizes[self._positions[position].dimensions].tolist()
        return {feature: own_sizes[feature] for feature in self._steered[position]}

    def _inverse(self, known: frozenset[int]) -> Floats:
        if known not in self._inverses:
            free = np.zeros(len(self._typical))
            for p, position in enumerate(self._positions):
                free[position.dimensions][self._steered[p]] = p not in known
            self._inverses[known] = np.linalg.pinv(self._coefficients * free)
        return self._inverses[known]


def _machined_target(fit: Fit) -> float:
    """What the terms should add up to. With grades, that is what the middle one suits."""
    assert fit.target is not None
    graded = fit.grades.coefficient * fit.grades.middle_size if fit.grades else 0.0
    return fit.target - fit.offset - graded
