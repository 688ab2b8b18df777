"""Edges to try. Each function gives every feature's inner edges, which `Space` then settles."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from analysis.optimizing.edges.space import Axis, Edges, Space
from simulator.arrays import Floats
from simulator.product.binning import RULES, make_edges


def by_the_rules(space: Space) -> list[list[Floats]]:
    """What each binning rule gives."""

    def inner(rule: str, axis: Axis, bins: int) -> Floats:
        return make_edges(rule, bins, axis.tolerance, lambda: axis.population)[1:-1]

    return [[*map(partial(inner, rule), space.axes, space.bins)] for rule in RULES]


def lattice(space: Space, edges: Edges, rng: np.random.Generator) -> list[Floats]:
    """Evenly spaced edges, for the sizes of one fit and its neighbours, or for all.

    Good edges are often like this, with one width for all the sizes of a fit, since the groups'
    limits then fall on few values. Small moves seldom get from one lattice to another.
    """
    inner = [own[1:-1] for own in edges]
    linked = {min(mates): mates for mates in space.mates}
    # The worst of several fits gains only if all do, so they may share their random numbers.
    chosen = linked.values() if rng.random() < 0.5 else [space.mates[rng.integers(len(edges))]]
    seed, spacing = rng.integers(2**32), _covering if rng.random() < 0.4 else _central
    for mates in chosen:
        for f, own in spacing(space, mates, np.random.default_rng(seed)):
            inner[f] = own
    return inner


def _central(
    space: Space, mates: dict[int, float], rng: np.random.Generator
) -> Iterator[tuple[int, Floats]]:
    """About the middle of the parts. The end bins take what is left."""
    squeeze, shared = rng.uniform(0.5, 1.15), rng.uniform(-0.5, 0.5)
    common = np.mean([space.spreads[f] / space.bins[f] / abs(mates[f]) for f in mates])
    one_width, one_offset = rng.random() < 0.75, bool(space.ties) or rng.random() < 0.25
    for f, factor in mates.items():
        bins, step = space.bins[f], space.axes[f].step
        width = squeeze * (common * abs(factor) if one_width else space.spreads[f] / bins)
        width = max(round(width / step), 1) * step
        offset = shared * np.sign(factor) if one_offset else rng.uniform(-0.8, 0.8)
        yield f, space.medians[f] + width * (np.arange(1, bins) - bins / 2 + offset)


def _covering(
    space: Space, mates: dict[int, float], rng: np.random.Generator
) -> Iterator[tuple[int, Floats]]:
    """From one tolerance limit to the other, with no end bin wider than the rest."""
    spans = {f: np.ptp(space.axes[f].tolerance) for f in mates}
    common = max(spans[f] / space.bins[f] / abs(mates[f]) for f in mates)
    stretch, one_width = 1 + rng.random() / min(space.bins[f] for f in mates), rng.random() < 0.6
    for f, factor in mates.items():
        bins, step = space.bins[f], space.axes[f].step
        width = stretch * (common * abs(factor) if one_width else spans[f] / bins)
        width = round(width / step) * step
        overhang = (bins * width - spans[f]) * rng.choice([0, 1, rng.random()])
        yield f, space.axes[f].tolerance[0] - overhang + width * np.arange(1, bins)


def nudge(space: Space, edges: Edges, rng: np.random.Generator) -> list[Floats]:
    """A few edges moved, or one put in another bin."""
    inner = [own[1:-1] for own in edges]
    for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
        f = int(rng.integers(len(edges)))
        if not len(inner[f]):
            continue
        if rng.random() < 0.1:
            anywhere = space.medians[f] + space.spreads[f] * rng.uniform(-0.6, 0.6)
            inner[f] = np.append(np.delete(inner[f], rng.integers(len(inner[f]))), anywhere)
            continue
        shifts = _pattern(len(inner[f]), rng) * _distance(space, f, len(inner[f]) + 1, rng)
        with_mates = rng.random() < (0.7 if space.ties else 0.35)
        for other, factor in space.mates[f].items() if with_mates else [(f, 1.0)]:
            like = np.linspace(0, len(shifts) - 1, len(inner[other])).round().astype(int)
            inner[other] = inner[other] + factor * shifts[like[:: 1 if factor > 0 else -1]]
    return inner


def _pattern(count: int, rng: np.random.Generator) -> Floats:
    """Which of so many edges move: one, a run of them, all to one side, or all apart."""
    places, (one, other) = np.arange(count), rng.integers(count, size=2)
    patterns = (
        places == one,
        places == one,
        (places >= min(one, other)) & (places <= max(one, other)),
        places >= one if rng.random() < 0.5 else places <= one,
        (places - one) / max(count / 2, 1),
    )
    return np.asarray(patterns[rng.integers(len(patterns))], float)


def _distance(space: Space, feature: int, bins: int, rng: np.random.Generator) -> float:
    """Up or down by whole steps, from one to half a bin; the shorter, the likelier."""
    step = space.axes[feature].step
    most = max(space.spreads[feature] / bins / 2 / step, 1.5)
    return float(rng.choice([-1, 1]) * round(most ** rng.random()) * step)
