import math

import numpy as np
import pytest
from scipy import stats

from simulator.line.build import LineBuilder
from simulator.line.clock import SECOND, durations
from simulator.process.streams import Streams
from tests.simulator.process.made import made
from tests.support import assert_mean, exponential, normal, pair, uniform, write


def table(distribution, **keys):
    return {"distribution": distribution, **keys}


def supply(size, **keys):
    return LineBuilder().build(pair(size=size, tolerance=[-100, 100], **keys)).model.supplies[0]


TWO_MODES = table("mixture", of=[normal(0, 1) | {"weight": 3}, normal(4, 1) | {"weight": 1}])
# Each with its mean, variance and skewness, from the textbook formulae.
MOMENTS = [
    (normal(5, 2), 5, 4, 0),
    (table("skew-normal", mean=5, sd=2, skewness=0.9), 5, 4, 0.9),
    (table("skew-normal", mean=-5, sd=2, skewness=-0.2), -5, 4, -0.2),
    (table("lognormal", mean=10, sd=2), 10, 4, 3 * 0.2 + 0.2**3),
    (table("lognormal", mean=-1, sd=2, shift=-5), -1, 4, 3 * 0.5 + 0.5**3),
    (table("gamma", mean=8, sd=2), 8, 4, 0.5),
    (exponential(3), 3, 9, 2),
    (table("weibull", shape=2, scale=2, shift=1), 1 + math.pi**0.5, 4 - math.pi, 0.6311),
    (uniform(1, 7), 4, 3, 0),
    (table("triangular", low=0, mode=0, high=6), 2, 2, 0.4 * 2**0.5),
    (TWO_MODES, 1, 4, 0.75),
    (table("mixture", of=[TWO_MODES | {"weight": 1}, normal(1, 2) | {"weight": 1}]), 1, 4, 0.375),
    (table("histogram", edges=[0, 1, 4], counts=[1, 3]), 2, 4 / 3, 0),
    (table("empirical", values=[0, 0, 0, 4]), 1, 3, 2 / 3**0.5),
    (table("empirical", file="sizes.csv", column="size"), 1, 3, 2 / 3**0.5),
    (table("empirical", values=[-2, 2], smooth=True), 0, 4, 0),
    (table("empirical", values=[-2, 2], smooth=0.5), 0, 4, 0),
]


@pytest.mark.parametrize(
    ("size", "mean", "variance", "skewness"),
    MOMENTS,
    ids=[own[0]["distribution"] for own in MOMENTS],
)
def test_moments_are_those_asked_for(size, mean, variance, skewness):
    write("sizes.csv", "id,size\na,0\nb,0\nc,0\nd,4\n")
    process = supply(size).process
    sizes = made(process, runs=50).ravel()
    z = (sizes - mean) / math.sqrt(variance)
    assert_mean(z, 0)
    assert_mean(z**2, 1)
    assert_mean(z**3, skewness)
    assert_mean(sizes < mean, process.features[0].size.below(np.array([mean], float))[0])


def test_smoothing_gives_sizes_between_the_readings():
    size = supply(table("empirical", values=[-2, 2], smooth=True)).process.features[0].size
    assert len(set(size.draw(np.random.default_rng(0), 100))) == 100


def test_a_rare_negative_time_is_drawn_again():
    cycle = supply(normal(0, 1), cycle_time=normal(3.2, 1)).cycle_time
    times = np.fromiter(durations(cycle, np.random.default_rng(0)), float, 100_000) / SECOND
    assert times.min() > 0
    assert_mean(times, stats.truncnorm(-3.2, np.inf, 3.2).mean())


def test_every_part_of_a_streams_key_matters():
    keys = [(1, 1, "a", "size"), (2, 1, "a", "size"), (1, 2, "a", "size"), (1, 1, "b", "size")]
    keys += [(1, 1, "a", "gauge"), (1, 1, "as", "ize"), keys[0]]
    draws = [Streams(*key[:2]).get(*key[2:]).random() for key in keys]
    assert len(set(draws)) == 6
    assert draws[0] == draws[-1]
