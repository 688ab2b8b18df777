"""Scoring a design on the search's replications, in the quickest way that is sound for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Protocol

import numpy as np

from analysis.optimizing.aims import Score
from analysis.optimizing.pairs import Pairs, can_pair
from analysis.statistics.design_sample import Design
from analysis.statistics.soundness import faults
from simulator.ceilings import MAX_REPLICATIONS
from simulator.line import stand_in
from simulator.line.model import LineModel
from simulator.line.simulate import Line
from simulator.outcomes.metrics import fit_key, split_key
from simulator.outcomes.outline import outline_of
from simulator.product.product import Product

# No run reaches the search's replications, so all of a run's are fresh.
_FIRST = MAX_REPLICATIONS + 1
_FIRST_LOOK = 4  # replications


class Judge(Protocol):
    def scores(self, product: Product) -> Iterator[Score]:
        """Of the model with this product's edges, on ever more replications. The last has all."""


@lru_cache(maxsize=2)
def judge_of(model: LineModel, keys: tuple[str, ...], replications: int) -> Judge:
    """A worker keeps its judge, and so the parts that it has drawn, from one task to the next."""
    numbers = range(_FIRST, _FIRST + replications)
    fits = [fit.name for fit in model.product.fits]
    keys = tuple(
        fit_key(fits, fit, metric) if fit in fits else key
        for key, (fit, metric) in zip(keys, map(split_key, keys), strict=True)
    )
    if can_pair(model, keys):
        return Pairs(model, keys, numbers)
    return (_StandIn if stand_in.can_stand_in(model, keys) else _Line)(model, keys, numbers)


class _Line:
    def __init__(self, model: LineModel, keys: Sequence[str], numbers: range):
        self._model, self._keys, self._numbers = model, keys, numbers

    def scores(self, product: Product) -> Iterator[Score]:
        model = replace(self._model, product=product)
        design = Design({}, outline_of(product, model.method, []))
        for count, number in enumerate(self._numbers, 1):
            design.add(count, Line(model, number).run())
            if _is_a_look(count, len(self._numbers)):
                yield Score(np.array([*map(design.values, self._keys)]), len(faults(design)))


class _StandIn:
    def __init__(self, model: LineModel, keys: Sequence[str], numbers: range):
        self._model, self._keys, self._numbers = model, keys, numbers
        self._drawn = cache(partial(stand_in.draw, model))

    def scores(self, product: Product) -> Iterator[Score]:
        model, rows, built = replace(self._model, product=product), [], False
        for count, number in enumerate(self._numbers, 1):
            found = stand_in.metrics(model, number, self._drawn(number))
            rows.append([found.get(key) for key in self._keys])
            built = built or bool(found["assemblies"])
            if _is_a_look(count, len(self._numbers)):
                yield Score(np.array(rows, float).T, int(not built))


def _is_a_look(count: int, replications: int) -> bool:
    """After 4, 8, 16 and so on, and at the end."""
    return count == replications or (count >= _FIRST_LOOK and count.bit_count() == 1)
