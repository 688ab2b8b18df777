"""One design's replications, gathered as they arrive and in whatever order."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from analysis.statistics.intervals import Estimate, estimate
from analysis.statistics.steadiness import piles
from simulator.arrays import Floats
from simulator.outcomes.metrics import fit_key, metric_keys, metric_of, split_key
from simulator.outcomes.records import (
    Balance,
    FitOutline,
    GradeUse,
    Histogram,
    Metrics,
    Outcome,
    Outline,
    Snapshot,
    Spread,
)

# A replication lacks these when it holds too few batches, or builds nothing good. Those that have
# them are then the lucky ones, and their mean would flatter the line.
_ALL_OR_NONE = ("throughput", "wip", "flow_time", "cost_per_good")


class _FitSample:
    """What the replications show of one fit, besides its metrics."""

    def __init__(self, fit: FitOutline):
        self.demand: dict[int, Floats] = {}
        self.histograms: dict[str, tuple[Histogram, Counter[int]]] = {}
        sizes = fit.grades.sizes if fit.grades else []
        self.per_batch: list[Counter[int]] = [Counter() for _ in sizes]

    def add(self, replication: int, spread: Spread, use: GradeUse | None) -> None:
        for kind, histogram in spread:
            _, counts = self.histograms.setdefault(kind, (histogram, Counter()))
            counts.update(dict(zip(histogram.cells, histogram.counts, strict=True)))
        if use:
            self.demand[replication] = np.array(use.demand, float)
            for total, own in zip(self.per_batch, use.per_batch, strict=True):
                total.update(own)


class Design:
    """Numbers are kept per replication, and histograms only as their sum.

    A metric goes by its key, such as "wip" or "fits.skirt.sd". A fit goes by its index.
    """

    def __init__(self, settings: dict[str, Any], outline: Outline):
        self.settings, self.outline = settings, outline
        self.fits = [fit.name for fit in outline.fits]
        self.keys = metric_keys(self.fits)
        self.resources: list[str] = []  # machines and stations
        self.stops: dict[int, str] = {}  # by replication
        self.batch_size: int | None = None  # as asked for; None if no batch was matched
        self._snapshot: str | None = None  # as JSON, which is compact; most are never looked at
        self._rows: dict[int, Floats] = {}
        self._under_exact: dict[int, Floats] = {}
        self._shares: dict[int, Floats] = {}
        self._batching: dict[int, tuple[float, int, int]] = {}
        self._balances: dict[int, Balance] = {}
        self._fit_samples = [_FitSample(fit) for fit in outline.fits]
        self._table: Floats | None = None
        self._estimates: dict[tuple[str, int | None], Estimate] = {}

    def add(self, replication: int, outcome: Outcome) -> None:
        if replication in self._rows:
            return
        detail = outcome.detail
        self._table, self._estimates = None, {}
        self._rows[replication] = self._as_row(outcome.metrics)
        for sample, spread, use in zip(
            self._fit_samples, detail.spreads, detail.grade_use, strict=True
        ):
            sample.add(replication, spread, use)
        if detail.time_shares:
            self.resources = list(detail.time_shares)
            self._shares[replication] = np.array(list(detail.time_shares.values()))
        if detail.under_exact:
            self._under_exact[replication] = self._as_row(detail.under_exact)
        if own := detail.batching:
            self.batch_size = own.wanted
            self._batching[replication] = own.mean_size, own.by_max_wait, own.by_full_bins
        if detail.balance:
            self._balances[replication] = detail.balance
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

    @property
    def balances(self) -> list[Balance]:
        """Of the replications that the clock ended."""
        return [self._balances[replication] for replication in sorted(self._balances)]

    @property
    def piles_up(self) -> bool:
        """Whether some stock grows without bound."""
        return any(not pile.bounded for pile in piles(self))

    @property
    def strands_parts(self) -> bool:
        """Whether parts that the run counts as in process will be surplus in the end."""
        return self.piles_up or self.mean("assemblies") == 0

    def key(self, metric: str, fit: int) -> str:
        """The key of one fit's metric."""
        return fit_key(self.fits, self.fits[fit], metric)

    def row(self, replication: int) -> Floats:
        """The metrics in the order of `keys`, with NaN where one does not apply."""
        return self._rows[replication]

    def values(self, key: str, first: int | None = None) -> Floats:
        """Entry i is replication i + 1, so that designs pair up; NaN where there is no value."""
        values = self._column(self._whole_table(), key)[:first]
        if key in _ALL_OR_NONE and self.lacking(key, first):
            return np.full_like(values, np.nan)
        if key == "zero_surplus" and self.strands_parts:
            return 0 * values
        return values

    def lacking(self, key: str, first: int | None = None) -> int:
        """How many replications have no value."""
        table = self._whole_table()[:first]
        ran = ~np.isnan(self._column(table, "produced"))
        return int(np.isnan(self._column(table, key))[ran].sum())

    def estimate(self, key: str, first: int | None = None) -> Estimate:
        """Over all the replications, or over the `first` so many."""
        if (key, first) not in self._estimates:
            is_yield = key.endswith("yield")
            trials = float(np.nansum(self.values("assemblies", first))) if is_yield else None
            self._estimates[key, first] = estimate(metric_of(key), self.values(key, first), trials)
        return self._estimates[key, first]

    def mean(self, key: str) -> float | None:
        return self.estimate(key).mean

    def under_exact(self, key: str) -> Estimate:
        """For a GA: what the same replications give with the method "exact"."""
        return estimate(metric_of(key), self._column(self._stacked(self._under_exact), key))

    def same_as(self, other: "Design") -> bool:
        """Whether every metric is equal in every replication."""
        tables = self._whole_table(), other._whole_table()
        return self.keys == other.keys and np.array_equal(*tables, equal_nan=True)

    def time_shares(self) -> Floats:
        """Replications × resources × states."""
        return _in_order(self._shares)

    def batching(self) -> Floats:
        """A row per replication with batches: how many, their mean size, and how many were cut
        short by `max_wait` and by full bins."""
        batches = self.values("batches")
        return _in_order({r: (batches[r - 1], *own) for r, own in self._batching.items()})

    def demand(self, fit: int = 0) -> Floats:
        """Replications × grades: the assemblies that took each."""
        return _in_order(self._fit_samples[fit].demand)

    def stock_levels(self, share: float, fit: int = 0) -> list[int | None]:
        """For each grade, the most assemblies that take it in this share of the batches."""
        levels: list[int | None] = []
        for batches in self._fit_samples[fit].per_batch:
            demands = sorted(batches)
            covered = np.cumsum([batches[demand] for demand in demands])
            enough = np.searchsorted(covered, share * batches.total() - 1e-9)
            levels.append(demands[enough] if batches.total() else None)
        return levels

    def histogram(self, kind: str, fit: int = 0) -> Histogram | None:
        """The "stackups" or the "interchangeable" ones, of all the replications together."""
        if (found := self._fit_samples[fit].histograms.get(kind)) is None:
            return None
        first, counts = found
        cells = sorted(counts)
        return first.model_copy(update={"cells": cells, "counts": [counts[c] for c in cells]})

    def _as_row(self, metrics: Metrics) -> Floats:
        return np.array([metrics.get(key) for key in self.keys], float)

    def _whole_table(self) -> Floats:
        if self._table is None:
            self._table = self._stacked(self._rows)
        return self._table

    def _stacked(self, rows: dict[int, Floats]) -> Floats:
        table = np.full((max(rows, default=0), len(self.keys)), np.nan)
        for replication, row in rows.items():
            table[replication - 1] = row
        return table

    def _column(self, table: Floats, key: str) -> Floats:
        """Another design of the study may have fits, and so keys, that this one lacks."""
        fit, metric = split_key(key)
        if fit is None:
            return table[:, self.keys.index(key)]
        if fit not in self.fits:
            return np.full(len(table), np.nan)
        return table[:, self.keys.index(fit_key(self.fits, fit, metric))]


def study_keys(designs: Iterable[Design]) -> list[str]:
    """Every key that any of these designs has."""
    return list(dict.fromkeys(key for design in designs for key in design.keys))


def _in_order(by_replication: dict[int, Any]) -> Floats:
    return np.array([by_replication[replication] for replication in sorted(by_replication)])
