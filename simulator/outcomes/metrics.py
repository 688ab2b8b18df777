"""The metrics of one replication: what each measures, and which way is better."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from simulator.errors import suggest


@dataclass(frozen=True)
class Metric:
    label: str
    kind: Literal["length", "count", "share", "ratio", "flag", "seconds", "number"]
    better: Literal["lower", "higher"] | None = "lower"
    signed: bool = False
    of_a_fit: bool = False  # every fit has its own

    @property
    def sign(self) -> int:
        """The factor that makes less of it the better."""
        return -1 if self.better == "higher" else 1

    @property
    def bounds(self) -> tuple[float, float]:
        """The values that it can take."""
        return (-math.inf if self.signed else 0), (
            1 if self.kind in ("share", "flag") else math.inf
        )


METRICS = {
    "guaranteed_range": Metric("Guaranteed range", "length", of_a_fit=True),
    "range": Metric("Range of the stack-up", "length", of_a_fit=True),
    "sd": Metric("SD of the stack-up", "length", of_a_fit=True),
    "mean": Metric("Mean stack-up", "length", None, signed=True, of_a_fit=True),
    "yield": Metric("Yield", "share", "higher", of_a_fit=True),
    "ppk": Metric("Ppk (overall sd)", "number", "higher", signed=True, of_a_fit=True),
    "produced": Metric("Parts made", "count", None),
    "assemblies": Metric("Assemblies", "count", "higher"),
    "scrapped": Metric("Scrapped parts", "count"),
    "surplus": Metric("Surplus parts", "count"),
    "in_process": Metric("Parts in process at the end", "count"),
    "zero_surplus": Metric("Runs with no surplus", "flag", "higher"),
    "throughput": Metric("Assemblies per hour", "number", "higher"),
    "wip": Metric("Parts in the line (WIP)", "number"),
    "flow_time": Metric("Flow time", "seconds"),
    "deadlocks": Metric("Deadlocks", "count"),
    "cost_per_good": Metric("Cost per good assembly", "number"),
    "misbinned": Metric("Misbinned parts", "count"),
    "good_scrapped": Metric("Good parts scrapped", "count"),
    "bad_passed": Metric("Bad parts passed", "count"),
    "beyond_grades": Metric("Assemblies no grade can save", "count", of_a_fit=True),
    "batches": Metric("Batches matched", "count", None),
    "last_stage_share": Metric("Share matched in the exact last stage", "share", None),
    "interchangeable_range": Metric("Range if interchangeable", "length", of_a_fit=True),
    "interchangeable_sd": Metric("SD if interchangeable", "length", of_a_fit=True),
    "interchangeable_yield": Metric("Yield if interchangeable", "share", "higher", of_a_fit=True),
    "worst_share": Metric("Worst share of a fit's limits", "ratio"),
    "share": Metric("Share of the fit's limits", "ratio", of_a_fit=True),
    "misses": Metric("Lead parts with no mate within limits", "count"),
    "oldest_in_pool": Metric("Age of the oldest part in the pool", "seconds"),
}
FIT_METRICS = [name for name, metric in METRICS.items() if metric.of_a_fit]
# `share` stands at the top as `worst_share`.
TOP_METRICS = [name for name in METRICS if name != "share"]


def fit_key(fits: Sequence[str], fit: str, metric: str) -> str:
    """Where one fit's metric is kept: at the top for an only fit, else as fits.NAME.METRIC."""
    if len(fits) > 1:
        return f"fits.{fit}.{metric}"
    return "worst_share" if metric == "share" else metric


def metric_keys(fits: Sequence[str]) -> list[str]:
    """Every key of a replication's metrics, for a product with these fits."""
    own = (fit_key(fits, fit, metric) for fit in fits for metric in FIT_METRICS)
    return list(dict.fromkeys([*TOP_METRICS, *own]))


def split_key(key: str) -> tuple[str | None, str]:
    """The fit that a key names, if any, and its metric."""
    fit, dot, metric = key.removeprefix("fits.").rpartition(".")
    return (fit, metric) if dot and key.startswith("fits.") else (None, key)


def metric_of(key: str) -> Metric:
    return METRICS[split_key(key)[1]]


def unknown_metric(key: str) -> str | None:
    """Why a key names no metric, if it does not. Which fits there are is checked elsewhere."""
    fit, metric = split_key(key)
    known = TOP_METRICS if fit is None else FIT_METRICS
    return None if metric in known else f'unknown metric "{key}". {suggest(metric, known)}'


def by_key(of_fits: Mapping[str, Mapping[str, float | None]]) -> dict[str, float | None]:
    """The metrics of each fit under their keys, and the worst of their shares."""
    found = {
        fit_key(list(of_fits), fit, metric): value
        for fit, own in of_fits.items()
        for metric, value in own.items()
    }
    shares = [share for own in of_fits.values() if (share := own.get("share")) is not None]
    return found | {"worst_share": max(shares, default=None)}
