"""A plan's estimate of its true yield, against theory and against parts whose sizes are known."""

import math

import numpy as np
import pytest
from scipy import stats

import binmate
from tests.support import normal, pair, write

ERROR = 4 * math.sqrt(0.25 / 40_000) + 0.0005  # four standard errors of the draws, and rounding


def true_yield(scenario):
    return binmate.plan(scenario).to_dict()["true_yield"]


def test_it_is_the_regression_of_size_on_reading():
    """With an sd of 2 and noise of 1, a size is 0.8 × (reading − bias), with a variance of 0.8."""
    stock = {"file": write("parts.csv", "size\n-1\n1\n")}
    settings = {"assembly.limits": [-2, 2], "components.hole.gauge": {"sd": 1, "bias": 1}}
    scenario = pair(settings, stock=stock, size=normal(0, 2), gauge={"sd": 1})
    inside = np.diff(stats.norm(-0.8, math.sqrt(1.6)).cdf([-2, 2]))[0]
    assert true_yield(scenario) == pytest.approx(inside, abs=ERROR)


@pytest.mark.parametrize("stated", [normal(0, 2), normal(40, 2), None])
@pytest.mark.parametrize("counted", [False, True])
def test_it_agrees_with_the_sizes_behind_the_readings(stated, counted):
    """A `size` that the stock belies is not believed."""
    rng, parts = np.random.default_rng(0), 6000
    gauges = {"hole": {"sd": 1, "bias": 0.5, "resolution": 1}, "shaft": {"sd": 0.7, "bias": 0}}
    settings, sizes, counts = {"assembly.limits": [-2, 2]}, {}, {}
    for name, gauge in gauges.items():
        sizes[name] = rng.normal(0, 2, parts)
        readings = rng.normal(sizes[name] + gauge["bias"], gauge["sd"])
        readings = readings.round(0 if "resolution" in gauge else 4)
        rows = "".join(f"P{n},{x}\n" for n, x in enumerate(readings))
        settings[f"components.{name}.stock.file"] = write(f"{name}.csv", f"id,size\n{rows}")
        settings[f"components.{name}.gauge"] = gauge
        bins = np.histogram(readings, 6, (-6, 6))[0].tolist()
        counts[f"components.{name}.stock"] = {"counts": bins}
    scenario = pair(settings, size=stated)
    picks = binmate.plan(scenario).picklist
    hole, shaft = (sizes[name][picks[f"{name}_id"].str[1:].astype(int)] for name in sizes)
    truly = np.mean(abs(hole - shaft) <= 2)
    error = 4 * math.sqrt(truly * (1 - truly) * (1 / parts + 1 / 40_000))
    estimate = true_yield(scenario.with_settings(counts) if counted else scenario)
    assert estimate == pytest.approx(truly, abs=error)


def test_there_is_none_without_gauge_error_or_without_limits():
    stock = {"counts": [0, 1, 5, 5, 1, 0]}
    assert true_yield(pair({"assembly.limits": [-2, 2]}, stock=stock)) is None
    assert true_yield(pair(stock=stock, gauge={"sd": 1})) is None
