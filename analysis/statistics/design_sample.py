"""One design's replications, gathered as they arrive and in whatever order."""

from collections import Counter
from typing import Any

import numpy as np

from analysis.statistics.intervals import Estimate, estimate
from simulator.arrays import Floats
from simulator.outcomes.metrics import METRICS
from simulator.outcomes.records import Histogram, Outcome, Outline, Snapshot

_COLUMN = {name: column for column, name in enumerate(METRICS)}


class Design:
    """Numbers are kept per replication, and histograms only as their sum."""

    def __init__(self, settings: dict[str, Any], outline: Outline):
        self.settings, self.outline = settings, outline
        self.resources: list[str] = []  # machines and stations
        self.stops: dict[int, str] = {}  # by replication
        self._snapshot: str | None = None  # as JSON, which is compact; most are never looked at
        self._rows: dict[int, Floats] = {}
        self._shares: dict[int, Floats] = {}
        self._demand: dict[int, Floats] = {}
        self._histograms: dict[str, tuple[Histogram, Counter[int]]] = {}
        grades = outline.grades.sizes if outline.grades else []
        self._per_batch: list[Counter[int]] = [Counter() for _ in grades]
        self._table: Floats | None = None

    def add(self, replication: int, outcome: Outcome) -> None:
        if replication in self._rows:
            return
        detail = outcome.detail
        self._table = None
        self._rows[replication] = np.array([outcome.metrics.get(name) for name in METRICS], float)
        if detail.time_shares:
            self.resources = list(detail.time_shares)
            self._shares[replication] = np.array(list(detail.time_shares.values()))
        for kind in ("stackups", "interchangeable"):
            histogram: Histogram = getattr(detail, kind)
            _, counts = self._histograms.setdefault(kind, (histogram, Counter()))
            counts.update(dict(zip(histogram.cells, histogram.counts, strict=True)))
        if detail.grade_use:
            self._demand[replication] = np.array(detail.grade_use.demand, float)
            for total, own in zip(self._per_batch, detail.grade_use.per_batch, strict=True):
                total.update(own)
        if detail.stopped:
            self.stops[replication] = detail.stopped
        if detail.snapshot:
            self._snapshot = detail.snapshot.model_dump_json()

    def __contains__(self, replication: int) -> bool:
        return replication in self._rows

    @property
    def replications(self) -> list[int]:
        return sorted(self._rows)

    @property
    def snapshot(self) -> Snapshot | None:
        return Snapshot.model_validate_json(self._snapshot) if self._snapshot else None

    def row(self, replication: int) -> Floats:
        """The metrics in the order of METRICS, with NaN where one does not apply."""
        return self._rows[replication]

    def values(self, metric: str) -> Floats:
        """Entry i is replication i + 1, so that designs pair up; NaN where there is no value."""
        if self._table is None:
            self._table = np.full((max(self._rows, default=0), len(METRICS)), np.nan)
            for replication, row in self._rows.items():
                self._table[replication - 1] = row
        return self._table[:, _COLUMN[metric]]

    def estimate(self, metric: str, first: int | None = None) -> Estimate:
        """Over all the replications, or over the `first` so many."""
        is_yield = metric.endswith("yield")
        trials = float(np.nansum(self.values("assemblies")[:first])) if is_yield else None
        return estimate(METRICS[metric], self.values(metric)[:first], trials)

    def same_as(self, other: "Design") -> bool:
        """Whether every metric is equal in every replication."""
        return all(np.array_equal(self.values(m), other.values(m), equal_nan=True) for m in METRICS)

    def time_shares(self) -> Floats:
        """Replications × resources × states."""
        return np.array([self._shares[replication] for replication in sorted(self._shares)])

    def demand(self) -> Floats:
        """Replications × grades."""
        return np.array([self._demand[replication] for replication in sorted(self._demand)])

    def stock_levels(self, share: float) -> list[int | None]:
        """For each grade, the least stock that is enough for this share of the batches."""
        levels: list[int | None] = []
        for batches in self._per_batch:
            demands = sorted(batches)
            covered = np.cumsum([batches[demand] for demand in demands])
            enough = np.searchsorted(covered, share * batches.total() - 1e-9)
            levels.append(demands[enough] if batches.total() else None)
        return levels

    def histogram(self, kind: str) -> Histogram | None:
        """The "stackups" or the "interchangeable" ones, of all the replications together."""
        if kind not in self._histograms:
            return None
        first, counts = self._histograms[kind]
        cells = sorted(counts)
        return first.model_copy(update={"cells": cells, "counts": [counts[c] for c in cells]})
