"""The line against closed forms. Each tolerance follows from the standard error."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from simulator.outcomes.records import STATES
from tests.support import assert_mean, exponential, metrics, normal, outcomes, pair, uniform

ONE_AT_A_TIME = {"binning.bins": 1, "matching.batch_size": 1}


def shares(found, resource):
    return pd.DataFrame([own.detail.time_shares[resource] for own in found], columns=STATES)


@pytest.mark.parametrize("life", [exponential, lambda mean: mean], ids=["random", "constant"])
def test_a_machine_with_breakdowns_runs_at_its_availability(life):
    between, repair, cycle = 95, 30, 10
    breakdowns = {"between": life(between), "repair": exponential(repair)}
    settings = {
        "components.hole.breakdowns": breakdowns,
        "run.duration": 42_000,
        "run.warmup": 2000,
    }
    found = outcomes(pair(ONE_AT_A_TIME | settings), 12)
    availability = between / (between + repair)
    assert_mean([own.metrics["throughput"] for own in found], availability / cycle * 3600)
    assert_mean(shares(found, "hole machine 1").down, 1 - availability)


def test_the_clock_to_failure_stands_while_a_machine_is_blocked():
    settings = {
        "components.hole.breakdowns": {"between": exponential(50), "repair": 10},
        "components.shaft.cycle_time": 40,
        "run.duration": 40_000,
    }
    hole = shares(outcomes(pair(ONE_AT_A_TIME | settings, bin_capacity=2), 12), "hole machine 1")
    assert hole.blocked.min() > 0.6
    assert_mean(hole.down / hole.working, 10 / 50)


@pytest.mark.parametrize("capacity", [1, 2, 5])
def test_two_machines_that_block_each_other(capacity):
    settings = ONE_AT_A_TIME | {"run.duration": 3200, "run.warmup": 200}
    found = outcomes(pair(settings, cycle_time=exponential(1), bin_capacity=capacity), 12)
    blocked = 1 / (2 * capacity + 3)
    assert_mean([own.metrics["throughput"] / 3600 for own in found], 1 - blocked)
    assert_mean(shares(found, "shaft machine 1").blocked, blocked)


@pytest.mark.parametrize("method", ["exact", "same-bin"])
def test_littles_law(method):
    settings = {
        "matching": {"method": method, "batch_size": 20, "leftovers": "discard"},
        "assembly": {"stations": 2, "cycle_time": exponential(15)},
        "run.duration": 24_000,
        "run.warmup": 4000,
    }
    found = metrics(pair(settings, cycle_time=exponential(10), bin_capacity=25), 12)
    good_per_second = (found.produced - found.scrapped) / 20_000
    assert_mean(found.wip - good_per_second * found.flow_time, 0)


def test_waiting_for_a_batch_takes_half_its_filling_time():
    found = metrics(pair({"matching.batch_size": 20})).iloc[0]
    assert found.flow_time == pytest.approx(10 * (20 - 1) / 2)
    assert found.wip == pytest.approx(2 * (20 - 1) / 2)
    assert (found.throughput, found.batches) == (360, 5)


def test_a_station_fed_at_random_is_an_mm1_queue():
    # Shafts are always to hand, so holes arrive as a Poisson stream. The queue holds the rest.
    settings = {
        "components.hole.cycle_time": exponential(10),
        "components.shaft.cycle_time": 1e-3,
        "components.shaft.bin_capacity": 60,
        "assembly.cycle_time": exponential(5),
        "run.duration": 32_000,
        "run.warmup": 2000,
    }
    found = outcomes(pair(ONE_AT_A_TIME | settings), 12)
    load = 0.5
    assert_mean(shares(found, "station 1").working, load)
    shafts = 60 + 1 + load  # in the bin, held by the machine, and in the station's hands
    assert_mean([own.metrics["wip"] - shafts for own in found], load / (1 - load))


def test_fifo_adds_variances():
    settings = {
        "matching.method": "fifo",
        "components.shaft.coefficient": -2,
        "components.ring": {"tolerance": [0, 6], "coefficient": 0.5, "size": uniform(0, 6)},
        "assembly.offset": 7,
        "run.quantity": 2000,
    }
    found = metrics(pair(settings), 12)
    assert not found.scrapped.any()
    assert_mean(found.sd**2, 1 + 2**2 + 0.5**2 * 3)
    assert_mean(found["mean"], 7 + 0.5 * 3)
    assert found.sd.to_numpy() == pytest.approx(found.interchangeable_sd)


def test_part_by_part_is_limited_by_the_gauge():
    parts, gauge = 20_000, 0.1
    settings = {"matching": {"method": "part-by-part", "batch_size": parts}, "run.quantity": parts}
    # What a finite batch cannot match is measured on the same parts with a perfect gauge.
    unmatched = metrics(pair(settings), 8).sd ** 2
    variance = metrics(pair(settings, gauge={"sd": gauge}), 8).sd ** 2
    assert unmatched.mean() < 0.05 * 2 * gauge**2
    # The variance of a size given its reading; it tends to gauge² as the gauge gets finer.
    assert_mean(variance - unmatched, 2 * gauge**2 / (1 + gauge**2))


def test_gauge_errors_have_their_probabilities():
    sd, bias, edges = 0.4, 0.2, [-2, 0, 2]
    scenario = pair(
        {"binning.bins": 2, "run.duration": 30_000},
        tolerance=[-2, 2],
        gauge={"sd": sd, "bias": bias},
    )

    def chance(sizes, readings):
        def density(x):
            return stats.norm.pdf(x) * np.diff(stats.norm.cdf(readings, x + bias, sd))[0]

        return integrate.quad(density, *sizes)[0]

    found = metrics(scenario, 12)
    low, high, good = edges[:2], edges[1:], edges[::2]
    passed = chance((-9, -2), good) + chance((2, 9), good)
    assert_mean(found.misbinned / found.produced, chance(low, high) + chance(high, low))
    assert_mean(found.bad_passed / found.produced, passed)
    assert_mean(found.good_scrapped / found.produced, chance(good, (-9, -2)) + chance(good, (2, 9)))
    assert_mean(found.scrapped / found.produced, 1 - passed - chance(good, good))


def test_yield_and_ppk_of_a_normal_stack_up():
    settings = {"matching.method": "fifo", "assembly.limits": [-math.inf, 2], "run.quantity": 3000}
    found = metrics(pair(settings, size=normal(1, 1)), 12)
    assert_mean(found["yield"], stats.norm.cdf(2 / math.sqrt(2)))
    assert_mean(found.ppk, 2 / (3 * math.sqrt(2)))
