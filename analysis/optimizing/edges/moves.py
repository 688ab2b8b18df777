"""Edges to try. Each function gives every feature's inner edges, which `Space` then settles."""

import numpy as np

from analysis.optimizing.edges.space import Edges, Space
from simulator.arrays import Floats
from simulator.product.binning import RULES, make_edges


def by_the_rules(space: Space) -> list[list[Floats]]:
    """What each binning rule gives."""
    return [
        [
            make_edges(rule, len(edges) - 1, axis.tolerance, lambda own=axis: own.population)[1:-1]  # type: ignore[misc]
            for axis, edges in zip(space.axes, space.start, strict=True)
        ]
        for rule in RULES
    ]


def lattice(space: Space, edges: Edges, rng: np.random.Generator) -> list[Floats]:
    """Evenly spaced edges about the middle of the parts; the end bins take what is left.

    Good edges are often like this, with one width for all the sizes of a fit, since the groups'
    limits then fall on few values. Small moves seldom get from one lattice to another.
    """
    inner = [own[1:-1] for own in edges]
    mates = space.mates[rng.integers(len(edges))]
    bins = {f: len(space.start[f]) - 1 for f in mates}
    squeeze, shared = rng.uniform(0.5, 1.15), rng.uniform(-0.5, 0.5)
    common = np.mean([space.spreads[f] / bins[f] / abs(mates[f]) for f in mates])
    one_width, one_offset = rng.random() < 0.75, bool(space.ties) or rng.random() < 0.25
    for f, factor in mates.items():
        width = squeeze * (common * abs(factor) if one_width else space.spreads[f] / bins[f])
        width = max(round(width / space.axes[f].step), 1) * space.axes[f].step
        offset = shared * np.sign(factor) if one_offset else rng.uniform(-0.8, 0.8)
        inner[f] = space.medians[f] + width * (np.arange(1, bins[f]) - bins[f] / 2 + offset)
    return inner


def nudge(space: Space, edges: Edges, rng: np.random.Generator) -> list[Floats]:
    """A few edges moved, or one put in another bin."""
    inner = [own[1:-1] for own in edges]
    for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
        f = rng.integers(len(edges))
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
