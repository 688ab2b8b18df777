"""From stored histograms, whose cells are fine, to bars that the eye can take in."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from simulator.arrays import Bools, Floats
from simulator.outcomes.records import Histogram

_MOST_BARS = 120


@dataclass(frozen=True)
class Bars:
    centres: Floats
    shares: Floats  # of all that the histogram holds
    width: float

    def where(self, wanted: Bools) -> "Bars":
        return replace(self, centres=self.centres[wanted], shares=self.shares[wanted])

    def draw(self, axes: Axes, origin: float, factor: float, **look: Any) -> None:
        """In per cent. All the bars are one shape, which is far quicker than a shape for each."""
        shown = self.where(self.shares > 0)
        if not len(shown.centres):
            return
        xs = (
            shown.centres[:, None] + 0.46 * self.width * np.array([-1, -1, 1, 1]) - origin
        ) * factor
        ys = 100 * np.outer(shown.shares, [0, 1, 1, 0])
        shape = PolyCollection([np.column_stack([xs.ravel(), ys.ravel()])], linewidth=0, **look)
        shape.sticky_edges.y.append(0)  # type: ignore[union-attr]
        shape.set_snap(False)  # whole pixels would make the gaps uneven
        axes.add_collection(shape)
        axes.autoscale()


def like_bars(
    histograms: Sequence[Histogram], limits: Sequence[float] = (), most: int = 44
) -> list[Bars]:
    """Bars of one width for histograms of like cells, none of them empty.

    Bars end on the `limits`, which are finite, so that no bar lies partly within them.
    """
    few = max(len(own.cells) for own in histograms) <= 2.5 * most
    if few and (steps := _gauge_step(histograms)):
        return [Bars(_centres(own), _shares(own), 0.8 * steps * own.width) for own in histograms]
    cell = histograms[0].width
    spans = [(own.cells[-1] + 1 - own.cells[0]) * cell for own in histograms]
    wanted = min(most, 5 + 1.2 * math.sqrt(min(sum(own.counts) for own in histograms)))
    width = max(math.sqrt(min(spans) * max(spans)) / wanted, max(spans) / _MOST_BARS)
    width = cell * max(round(width / cell), 1)
    if len(limits) == 2 and (between := round((limits[1] - limits[0]) / width)):
        width = (limits[1] - limits[0]) / between
    return [_joined(own, width, limits) for own in histograms]


def near(histogram: Histogram, low: float, high: float) -> Histogram:
    """Without the cells that are further from this span than its own width."""
    centres = _centres(histogram)
    kept = (centres > 2 * low - high) & (centres < 2 * high - low)
    cells, counts = (
        np.array(own, int)[kept].tolist() for own in (histogram.cells, histogram.counts)
    )
    return histogram.model_copy(update={"cells": cells, "counts": counts})


def shares_between(histogram: Histogram, edges: Sequence[float]) -> tuple[Floats, float]:
    """The share in each bin, to the nearest cell, and the share outside them all."""
    inside = np.histogram(_centres(histogram), edges, weights=histogram.counts)[0]
    total = sum(histogram.counts)
    return inside / max(total, 1), float(total - inside.sum()) / max(total, 1)


def _centres(histogram: Histogram) -> Floats:
    return histogram.origin + (np.array(histogram.cells) + 0.5) * histogram.width


def _shares(histogram: Histogram) -> Floats:
    return np.divide(histogram.counts, sum(histogram.counts))


def _gauge_step(histograms: Sequence[Histogram]) -> float | None:
    """In cells, if the values are a coarse gauge's few. Wider bars would catch uneven numbers."""
    if any(sum(own.counts) < 5 * len(own.cells) for own in histograms):
        return None
    gaps = [float(np.median(np.diff(own.cells))) for own in histograms if len(own.cells) > 1]
    return min(gaps) if gaps and min(gaps) >= 2 else None


def _joined(histogram: Histogram, width: float, limits: Sequence[float]) -> Bars:
    """A cell that two bars share is divided between them."""
    cells = np.array(histogram.cells)
    knots = histogram.origin + np.column_stack([cells, cells + 1]).ravel() * histogram.width
    below = np.repeat(np.cumsum([0, *histogram.counts]), 2)[1:-1]
    slack = 1e-6 * histogram.width
    for limit in limits:  # where the values stop at a limit, no sliver of a cell may lie beyond
        if knots[0] < limit < knots[1] - slack:
            knots[0] = limit
        elif knots[-2] - slack < limit < knots[-1]:
            knots = np.append(np.minimum(knots[:-1], limit - slack), limit)
    anchor = limits[0] if limits else histogram.origin
    first, last = (knots[[0, -1]] + [slack / 2, -slack / 2] - anchor) // width
    edges = anchor + np.arange(first, last + 2) * width
    reached = np.interp(edges, knots, below)
    reached[[0, -1]] = 0, below[-1]
    return Bars(edges[:-1] + width / 2, np.diff(reached) / below[-1], width)
