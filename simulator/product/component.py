"""A machined component: its features, their bins, and the marks that those make."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.product.binning import SCRAP, assign
from simulator.units import snap

ONLY_FEATURE = ""  # the name of the feature of a component that has one size


def full_name(component: str, position: int | None = None, feature: str = ONLY_FEATURE) -> str:
    """As a fit's terms have it: "cylinder", "piston.skirt", "gear.2" or "piston.2.skirt"."""
    return ".".join(str(step) for step in (component, position, feature) if step)


@dataclass(frozen=True, eq=False)
class Component:
    """A part's *mark* is its bin in every feature, as one number from 0.

    Marks run through the last feature's bins fastest. With one feature, the mark is the bin.
    """

    name: str
    edges: dict[str, Floats]  # by feature, from one tolerance limit to the other
    per_assembly: int = 1

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The number of bins of each feature."""
        return tuple(len(edges) - 1 for edges in self.edges.values())

    @cached_property
    def marks(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def bins(self) -> Ints:
        """Marks × features: the bins that each mark stands for."""
        return np.indices(self.shape).reshape(len(self.shape), -1).T

    @cached_property
    def middles(self) -> Floats:
        """Marks × features: the size in the middle of each of those bins."""
        pairs = zip(self.edges.values(), self.bins.T, strict=True)
        return np.column_stack([(edges[bins] + edges[bins + 1]) / 2 for edges, bins in pairs])

    @property
    def features(self) -> dict[str, Floats]:
        """`edges` by each feature's full name."""
        return {full_name(self.name, None, name): edges for name, edges in self.edges.items()}

    def marks_of(self, readings: Floats) -> Ints:
        """Each part's mark, or SCRAP if any feature is outside. `readings` is parts × features."""
        bins = np.array([assign(*own) for own in zip(readings.T, self.edges.values(), strict=True)])
        marks = np.ravel_multi_index(tuple(bins), self.shape, mode="clip")
        return np.where((bins == SCRAP).any(axis=0), SCRAP, marks)

    def mark_of(self, readings: Sequence[float]) -> int:
        """`marks_of` for a single part."""
        mark = 0
        for reading, edges in zip(readings, self._listed_edges, strict=True):
            if not edges[0] <= reading <= edges[-1]:
                return SCRAP
            bins = len(edges) - 1
            mark = mark * bins + bisect_right(edges, reading, hi=bins) - 1
        return mark

    @cached_property
    def _listed_edges(self) -> list[list[float]]:
        return [snap(edges).tolist() for edges in self.edges.values()]

    def describe(self, mark: int) -> str:
        """Such as 'bin 3 of "shaft"' or 'mark 3-1 of "piston"'."""
        word = "bin" if len(self.shape) == 1 else "mark"
        return f'{word} {"-".join(map(str, self.bins[mark] + 1))} of "{self.name}"'
