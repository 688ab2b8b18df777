"""What a user's own matching method sees: copies, in the scenario's unit, with bins from 1."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.batch import Batch, Stock
from simulator.product.component import ONLY_FEATURE
from simulator.product.fit import Fit
from simulator.product.product import Product
from simulator.units import from_um


class _WhenRead:
    """A field that may be given a function, which is called when the field is first read."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __set__(self, view: object, value: Any) -> None:
        vars(view)[self._name] = value

    def __get__(self, view: object, owner: type) -> Any:
        if view is None:
            return None  # the field's default
        if callable(value := vars(view)[self._name]):
            self.__set__(view, value())
        return vars(view)[self._name]


@dataclass(frozen=True, eq=False)
class StockView:
    """One machined component's parts. Bin b holds `counts[b - 1]` of them.

    With several features, `counts` has an axis for each, and `bins` and `readings` a column.
    """

    coefficient: float | None  # None unless there is one fit, in which all its sizes count alike
    edges: Floats | None  # None if it has features
    counts: Ints
    # One entry per part, oldest first; None in a plan from bin counts. Listing the parts takes
    # time, which a method that reads only `counts` is spared.
    bins: _WhenRead = _WhenRead()
    readings: _WhenRead = _WhenRead()
    features: Mapping[str, Floats] = field(default_factory=dict)  # the edges of each
    per_assembly: int = 1

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in vars(self)}


@dataclass(frozen=True, eq=False)
class FitView:
    """offset + Σ coefficient × size, over the machined terms."""

    terms: Mapping[str, float]  # keyed as a group's bins are
    offset: float
    limits: tuple[float, float] | None
    target: float | None


@dataclass(frozen=True, eq=False)
class BatchView:
    """A copy of the batch to be matched."""

    unit: str
    components: Mapping[str, StockView]
    # These three are those of the only fit; None if there are several.
    offset: float | None
    limits: tuple[float, float] | None
    target: float | None
    fits: Mapping[str, FitView] = field(default_factory=dict)


def view_of(batch: Batch) -> BatchView:
    product = batch.product
    components = {
        component.name: _stock_view(product, c, batch.stocks[c])
        for c, component in enumerate(product.components)
    }
    fits = {fit.name: _fit_view(product, fit) for fit in product.fits}
    first, *others = fits.values()
    if others:
        return BatchView(product.unit, components, None, None, None, fits)
    return BatchView(product.unit, components, first.offset, first.limits, first.target, fits)


def _stock_view(product: Product, index: int, stock: Stock) -> StockView:
    component, unit = product.components[index], product.unit
    features = {name: from_um(edges, unit) for name, edges in component.edges.items()}
    edges = features.pop(ONLY_FEATURE, None)
    columns = np.s_[:] if features else 0
    coefficients = {
        coefficient
        for position in product.positions[product.columns[index]]
        for coefficient in product.fits[0].coefficients[position.dimensions]
    }
    return StockView(
        coefficients.pop() if len(product.fits) == len(coefficients) == 1 else None,
        edges,
        stock.counts.reshape(component.shape).copy(),
        lambda: stock.parts and component.bins[stock.parts.marks, columns] + 1,
        lambda: stock.parts and from_um(stock.parts.readings[:, columns], unit),
        features,
        component.per_assembly,
    )


def _fit_view(product: Product, fit: Fit) -> FitView:
    unit = product.unit
    return FitView(
        {product.dimensions[d].name: coefficient for d, coefficient in fit.terms},
        float(from_um(fit.offset, unit)),
        None if fit.limits is None else tuple(from_um(fit.limits, unit).tolist()),
        None if fit.target is None else float(from_um(fit.target, unit)),
    )
