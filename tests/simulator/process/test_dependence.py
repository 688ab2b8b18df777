"""The test of dependence, on synthetic readings."""

import numpy as np
import pytest
from scipy import stats

from simulator.process.dependence import dependence, is_sorted
from tests.support import FALSE_ALARM, wandering_scores

GAUGES = {
    "fine": lambda z: z,
    "skewed": np.exp,
    "coarse": lambda z: np.round(z / 2),
    "nearly all equal": lambda z: np.round(z / 4),
    "go or no go": lambda z: (z > 2) * 1.0,
}


@pytest.mark.parametrize("n", [25, 100, 600])
@pytest.mark.parametrize("gauge", GAUGES)
def test_independent_readings_pass_for_dependent_in_under_one_file_of_100(gauge, n):
    files = GAUGES[gauge](np.random.default_rng(n).standard_normal((400, n)))
    alarms = sum(dependence(own) is not None or is_sorted(own) for own in files)
    assert alarms <= stats.binom.isf(FALSE_ALARM, len(files), 0.0075)


@pytest.mark.parametrize("gauge", ["fine", "skewed", "coarse"])
def test_wander_is_found_whatever_the_shape_and_despite_an_outlier(gauge):
    for seed in range(20):
        values = GAUGES[gauge](wandering_scores(seed, 400, (0.65, 9)))
        values[100] = 1e4
        assert dependence(values) > 0


def test_wander_too_weak_for_consecutive_readings_to_show_is_found_further_apart():
    # Their correlation of 0.05 is two standard errors, where the test asks for three.
    found = [dependence(wandering_scores(seed, 1600, (0.05, 50))) for seed in range(40)]
    assert sum(own is not None for own in found) > 30


def test_readings_that_say_nothing_of_order():
    assert dependence(np.arange(19.0)) is None
    assert dependence(np.ones(50)) is None
    assert not is_sorted(np.r_[np.zeros(48), 1, 1])
