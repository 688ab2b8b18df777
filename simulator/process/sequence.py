"""One machine's sizes before wear and steering: independent, wandering, correlated or replayed."""

from collections.abc import Callable, Sequence
from itertools import cycle

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.process.distributions import Resampled
from simulator.process.feature import Feature
from simulator.process.special import ndtr
from simulator.process.streams import Streams


class SizeSequence:
    """`mixing` turns a row of independent normals into the features' correlated ones."""

    def __init__(self, features: Sequence[Feature], mixing: Floats, streams: Streams, source: int):
        self._features, self._streams, self._source = features, streams, source
        self._rngs = [self._rng(feature, "size") for feature in features]
        self._smoothing = [self._rng(feature, "smoothing") for feature in features]
        self._scores = [self._score_maker(*own) for own in zip(features, mixing, strict=True)]
        self._leaders = {feature.follows for feature in features}
        self._next_row = {
            f: int(self._rng(feature, "first row").integers(len(_measured(feature).values)))
            for f, feature in enumerate(features)
            if feature.replayed
        }
        self._by_size: dict[int, Ints] = {}

    def draw(self, parts: int) -> Floats:
        """The next parts × features, in the scenario's unit."""
        rows = {
            f: self._rows(f, parts)
            for f, feature in enumerate(self._features)
            if feature.replayed or f in self._leaders
        }
        columns = []
        for f, (feature, rng) in enumerate(zip(self._features, self._rngs, strict=True)):
            if (own := rows.get(f if feature.follows is None else feature.follows)) is not None:
                measured = _measured(feature)
                noise = self._smoothing[f].normal(0, measured.noise, parts)
                columns.append(measured.values[own] + noise)
            elif scores := self._scores[f]:
                columns.append(feature.size.at_score(scores(parts)))
            else:
                columns.append(feature.size.draw(rng, parts))
        return np.column_stack(columns)

    def _rows(self, f: int, parts: int) -> Ints:
        """Which of a feature's measured values come next."""
        values = _measured(self._features[f]).values
        if f in self._next_row:
            self._next_row[f] += parts
            return np.arange(self._next_row[f] - parts, self._next_row[f]) % len(values)
        if (scores := self._scores[f]) is None:
            return self._rngs[f].integers(len(values), size=parts)
        if f not in self._by_size:
            self._by_size[f] = np.argsort(values, kind="stable")
        return self._by_size[f].take((ndtr(scores(parts)) * len(values)).astype(int), mode="clip")

    def _score_maker(self, feature: Feature, weights: Floats) -> Callable[[int], Floats] | None:
        """Gives a feature's next normal scores; None if its sizes depend on no others."""
        if feature.wander is None and np.count_nonzero(weights) == 1:
            return None
        own = self._normals(weights, ["size"])
        if feature.wander is None:
            return own.standard_normal
        scales = [f"wander {scale}" for scale in range(len(feature.wander.scales))]
        wandering = feature.wander.series(self._normals(weights, scales))
        return lambda parts: wandering(own.standard_normal(parts))

    def _normals(self, weights: Floats, purposes: list[str]) -> "_Mixed":
        # Each feature opens its own copy of the streams that it shares with the others.
        used = [own for own, weight in zip(self._features, weights, strict=True) if weight]
        rngs = [[self._rng(feature, purpose) for feature in used] for purpose in purposes]
        return _Mixed(weights[weights != 0], rngs)

    def _rng(self, feature: Feature, purpose: str) -> np.random.Generator:
        return self._streams.get(feature.name, f"{purpose} {self._source}")


class _Mixed:
    """Weighted sums of independent normals, from each set of streams in turn."""

    def __init__(self, weights: Floats, sets: list[list[np.random.Generator]]):
        self._weights, self._sets = weights.tolist(), cycle(sets)

    def standard_normal(self, size: int, /) -> Floats:
        pairs = zip(self._weights, next(self._sets), strict=True)
        return np.asarray(sum(weight * rng.standard_normal(size) for weight, rng in pairs))


def _measured(feature: Feature) -> Resampled:
    assert isinstance(feature.size, Resampled)
    return feature.size
