"""Stock that is given as counts: a number for each bin, nested in the order of the features."""

from typing import Any

import numpy as np

from simulator.arrays import Ints
from simulator.errors import InputError
from simulator.product.component import Component
from simulator.scenario.to_product import key_of


def counts_per_mark(counts: tuple[Any, ...], component: Component) -> Ints:
    _check(counts, component, ())
    return np.array(counts, np.int64).ravel()


def _check(entry: Any, component: Component, place: tuple[int, ...]) -> None:
    """`place` says which entry of which list this is, from 1."""
    name, features, depth = component.name, list(component.edges), len(place)
    key = key_of(name, "stock.counts") + "".join(f"[{number}]" for number in place)
    innermost = depth == len(features)
    if innermost != isinstance(entry, int):
        found = "is a list, not a count" if innermost else "is a count, not a list"
        raise InputError(f"{key}: {found}. {_shape(component)}")
    if innermost:
        return
    feature, bins = features[depth], component.shape[depth]
    if len(entry) != bins:
        lists = not isinstance(entry[0], int)
        has = f"{key}: has {len(entry)} {'lists' if lists else 'counts'} for"
        if feature or lists:
            whose = f'the {bins} bins of "{feature or name}"'
            raise InputError(f"{has} {whose}. {_shape(component)}")
        raise InputError(
            f"{has} {bins} bins. Give one count per bin, or set {key_of(name, 'bins')} = "
            f"{len(entry)}."
        )
    for number, inner in enumerate(entry, 1):
        _check(inner, component, (*place, number))


def _shape(component: Component) -> str:
    *outer, (last, bins) = zip(component.edges, component.shape, strict=True)
    levels = [f'{n} lists, one for each bin of "{feature}"' for feature, n in outer]
    levels.append(f'{bins} counts, one for each bin of "{last or component.name}"')
    return f"Give {'; and in each, '.join(levels)}."
