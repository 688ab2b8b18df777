"""The share of a plan's assemblies that are truly within limits, when the gauges err.

A plan knows only readings, or bins. A part that reads far from the mean has more likely been read
too far out than too far in, so its true size is drawn between its reading and the mean: the
regression of size on reading, for a normal process. The assemblies are then built from such sizes.
"""

import math
from typing import NamedTuple

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.matching.picking import Picked
from simulator.process.gauge import Gauge
from simulator.scenario.features import Sized
from simulator.scenario.schema import Scenario
from simulator.units import SAME, to_um

_ASSEMBLIES = 40_000  # drawn, for a standard error of 0.25% at most
_STEPS = 12  # across a bin


class _Process(NamedTuple):
    """Of one feature's readings before they are rounded, less the bias."""

    mean: float
    variance: float
    noise_share: float  # of that variance


def misreads(scenario: Scenario) -> bool:
    tables = (table for own in scenario.machined.values() for table in own.sizes.values())
    return not all(_gauge(table, scenario.unit).perfect for table in tables)


def true_yield(scenario: Scenario, picked: Picked, rng: np.random.Generator) -> float | None:
    """None without limits, without gauge error, or without assemblies."""
    product, size = picked.batch.product, len(picked.marks)
    if not (size and product.has_limits and misreads(scenario)):
        return None
    features = [
        (table, f)
        for component in scenario.machined.values()
        for _ in range(component.per_assembly)
        for f, table in enumerate(component.sizes.values())
    ]
    drawn = np.arange(size).repeat(math.ceil(_ASSEMBLIES / size))
    drawn = rng.choice(drawn, _ASSEMBLIES, replace=False) if size > _ASSEMBLIES else drawn
    sizes = np.column_stack(
        [_true_sizes(picked, d, *own, drawn, rng) for d, own in enumerate(features)]
    )
    stackups = np.array([fit.machined(sizes) for fit in product.fits])
    for f, (fit, chosen) in enumerate(zip(product.fits, picked.grades, strict=True)):
        if fit.grades is not None and chosen is not None:
            stackups[f] = fit.with_grade(stackups[f], fit.grades.true_sizes(chosen[drawn], rng))
    return round(float(product.within_limits(stackups).mean()), 3)


def _gauge(table: Sized, unit: str) -> Gauge:
    if (own := table.gauge) is None:
        return Gauge()
    return Gauge(*to_um([own.bias, own.sd, own.resolution], unit).tolist())


def _true_sizes(
    picked: Picked, d: int, table: Sized, f: int, drawn: Ints, rng: np.random.Generator
) -> Floats:
    """Of dimension d, which is feature f of its part, in each of the assemblies `drawn`."""
    product = picked.batch.product
    gauge, (_, _, position, edges) = _gauge(table, product.unit), product.dimensions[d]
    c = product.positions[position].component
    stock, bins = picked.batch.stocks[c], product.components[c].bins[:, f]
    # What the gauge sensed, before rounding, lies in an interval: for the stock, and for each seat.
    if stock.parts is None:
        ends = _sensed_edges(edges, gauge.resolution)
        intervals = np.column_stack([ends[:-1], ends[1:]]) - gauge.bias
        held, own = intervals[bins.repeat(stock.counts)], intervals[bins[picked.marks[:, position]]]
    else:
        around = np.array([-0.5, 0.5]) * gauge.resolution - gauge.bias
        held, own = stock.parts.readings[:, [f]] + around, picked.readings[:, [d]] + around
    process = _process(table, product.unit, gauge, held)
    sensed = _draw_within(own[drawn], process, rng)
    expected = sensed + process.noise_share * (process.mean - sensed)
    return rng.normal(expected, gauge.noise * math.sqrt(1 - process.noise_share))


def _sensed_edges(edges: Floats, resolution: float) -> Floats:
    """Where the bins truly part, given that the gauge shows only multiples of its resolution."""
    if not resolution:
        return edges
    holds_its_edge = np.append(np.full(len(edges) - 1, -SAME), SAME)  # the last bin holds both
    return (np.ceil((edges + holds_its_edge) / resolution) - 0.5) * resolution


def _process(table: Sized, unit: str, gauge: Gauge, held: Floats) -> _Process:
    """By the `mean` and `sd` of `size`, if the stock bears them out; otherwise from the stock."""
    middles, noise = held.mean(axis=1), gauge.noise**2
    stated = [getattr(table.size, key, None) for key in ("mean", "sd")]
    if all(own is not None for own in stated) and table.drift is None and table.steer is None:
        mean, sd = to_um(stated, unit).tolist()
        if abs(middles.mean() - mean) <= sd and middles.std() <= 1.5 * math.hypot(sd, gauge.noise):
            return _Process(mean, sd**2 + noise, noise / (sd**2 + noise) if noise else 0.0)
    variance = max(float(middles.var()), float(np.ptp(held, axis=1).mean()) ** 2 / 12, noise)
    # James and Stein's factor: a few parts say little of their process, and shrink little.
    trust = max(len(held) - 3, 0) / len(held)
    return _Process(float(middles.mean()), variance, trust * noise / variance if noise else 0.0)


def _draw_within(intervals: Floats, process: _Process, rng: np.random.Generator) -> Floats:
    """A value from each interval, more often from the side where the process makes more parts."""
    low, high = intervals.T[:, :, None]
    if (low == high).all():
        return np.asarray(low[:, 0])
    steps = low + (high - low) * (np.arange(_STEPS) + rng.random(low.shape)) / _STEPS
    odds = -((steps - process.mean) ** 2) / (2 * process.variance + SAME)
    chosen = (odds + rng.gumbel(size=odds.shape)).argmax(axis=1)  # draws in proportion to exp(odds)
    return np.asarray(steps[np.arange(len(steps)), chosen])
