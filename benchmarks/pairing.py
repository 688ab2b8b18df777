"""How many times fewer replications a difference needs when both designs see the same parts."""

from collections.abc import Iterator
from functools import cache

import binmate
from benchmarks.harness import Figure

REPLICATIONS = 200


def measure() -> Iterator[Figure]:
    for study, metric in (("skewed", "sd"), ("skewed", "cost_per_good"), ("tool-wear", "sd")):
        yield saving(study, metric)


def saving(study: str, metric: str) -> Figure:
    """For an interval of one width, the replications needed are in proportion to the variance.

    With independent streams the variance of a difference is the sum of the two variances.
    """
    found = _results(study).pivot(index="replication", columns="design", values=metric)
    baseline = found.pop(0)
    ratios = (found.var() + baseline.var()) / found.sub(baseline, axis=0).var()
    detail = f"{ratios.min():.1f} to {ratios.max():.1f} over {len(ratios)} differences"
    return Figure(f"compare {study}: {metric}, the median", ratios.median(), "×", detail=detail)


@cache
def _results(study: str):
    return binmate.compare(study, replications=REPLICATIONS).replications
