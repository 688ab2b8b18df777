"""Intervals on synthetic data whose truth is known."""

import math

import numpy as np
import pytest
from scipy import stats

from analysis.statistics.intervals import Estimate, difference, estimate
from simulator.outcomes.capability import pp, ppk
from simulator.outcomes.metrics import METRICS

TRIALS = 2000
REACH = 4 * math.sqrt(0.95 * 0.05 / TRIALS)  # four standard errors of a coverage


def coverage(truth, find):
    rng = np.random.default_rng(0)
    return np.mean([low <= truth <= high for low, high in (find(rng).ci for _ in range(TRIALS))])


@pytest.mark.parametrize("n", [3, 30])
def test_a_mean_is_covered_95_times_in_100(n):
    found = coverage(10, lambda rng: estimate(METRICS["range"], rng.normal(10, 1, n)))
    assert found == pytest.approx(0.95, abs=REACH)


@pytest.mark.parametrize("share", [0.02, 0.5, 0.9, 0.995])
def test_a_share_of_runs_is_covered_at_least_that_often(share):
    found = coverage(
        share, lambda rng: estimate(METRICS["zero_surplus"], 1.0 * (rng.random(30) < share))
    )
    assert found >= 0.95 - REACH


@pytest.mark.parametrize("share", [0.8, 0.999, 0.9999])
def test_a_yield_is_covered_even_when_most_runs_are_perfect(share):
    def find(rng):
        return estimate(METRICS["yield"], rng.binomial(500, share, 20) / 500, trials=10_000)

    assert coverage(share, find) >= 0.95 - REACH


def test_a_yield_that_differs_from_run_to_run_is_covered():
    def find(rng):
        yields = rng.binomial(500, rng.beta(45, 5, 30)) / 500
        return estimate(METRICS["yield"], yields, trials=15_000)

    assert coverage(0.9, find) == pytest.approx(0.95, abs=REACH)


def test_several_paired_differences_are_covered_all_together():
    rng, covered = np.random.default_rng(0), []
    for _ in range(TRIALS):
        baseline = rng.normal(100, 20, 10)
        found = [
            difference(METRICS["range"], baseline + rng.normal(3, 1, 10), baseline, 5).ci
            for _ in range(5)
        ]
        covered.append(all(low <= 3 <= high for low, high in found))
    assert np.mean(covered) == pytest.approx(0.99**5, abs=REACH)


def test_a_difference_of_shares_is_covered():
    def find(rng):
        luck = rng.random(30)
        return difference(METRICS["zero_surplus"], 1.0 * (luck < 0.9), 1.0 * (luck < 0.7), 1)

    assert coverage(0.2, find) >= 0.95 - REACH


def test_30_of_30_is_not_certainty():
    found = estimate(METRICS["zero_surplus"], np.ones(30))
    assert found.ci == pytest.approx(stats.binomtest(30, 30).proportion_ci())
    assert found.ci[0] < 0.89


def test_no_interval_leaves_the_possible_range():
    assert estimate(METRICS["surplus"], np.array([0, 0, 9.0])).ci[0] == 0
    assert estimate(METRICS["last_stage_share"], np.array([1, 1, 0.5])).ci[1] == 1
    assert estimate(METRICS["mean"], np.array([0, 0, 9.0])).ci[0] < 0


def test_one_replication_gives_no_interval():
    assert estimate(METRICS["range"], np.array([4.0, np.nan])) == Estimate(4.0, None)
    assert estimate(METRICS["range"], np.array([np.nan])) == Estimate(None, None)


def test_capability_with_one_limit_and_with_two():
    assert (pp(1, 0, 12), ppk(9, 1, 0, 12)) == (2, 1)
    assert (pp(1, 0, math.inf), ppk(9, 1, 0, math.inf)) == (None, 3)
    assert ppk(9, 0, 0, 12) is None
