"""Fits to synthetic samples, whose true parameters are known."""

import math

import numpy as np
import pytest
from scipy import stats

from analysis.fitting import fit_readings

SEEDS = range(4)
N = 3000
Z = 4  # standard errors allowed


def fit(values, limits=None):
    values = np.asarray(values, dtype=float)
    return fit_readings(values, np.arange(len(values)) + 2, limits)


def fits(draw):
    return [fit(draw(np.random.default_rng(seed))) for seed in SEEDS]


def recovered(draw, family):
    """The family leads on every seed. The check at 1% may turn it down, but hardly twice."""
    results = fits(draw)
    assert [result.candidates[0].family for result in results] == [family] * len(SEEDS)
    assert sum(result.best is result.candidates[0] for result in results) >= len(SEEDS) - 1
    return [result.candidates[0].size for result in results]


def assert_moments(size, mean, sd, n=N, kurtosis=0.0):
    assert size["mean"] == pytest.approx(mean, abs=Z * sd / math.sqrt(n))
    assert size["sd"] == pytest.approx(sd, rel=Z * math.sqrt((2 + kurtosis) / (4 * n)))


def test_normal():
    for size in recovered(lambda rng: rng.normal(74.003, 0.01, N), "normal"):
        assert_moments(size, 74.003, 0.01)


def test_rounding_neither_widens_the_fit_nor_counts_against_it():
    # The readings' own sd is 15% too large: sqrt(1 + 2² / 12).
    for size in recovered(lambda rng: rng.normal(74.003, 0.005, N).round(2), "normal"):
        assert_moments(size, 74.003, 0.005, n=N / 2)


@pytest.mark.parametrize("shape", [-4, 6])
def test_skew_normal(shape):
    truth = stats.skewnorm(shape, 35, 0.004)
    for size in recovered(lambda rng: truth.rvs(N, random_state=rng).round(4), "skew-normal"):
        assert_moments(size, truth.mean(), truth.std(), kurtosis=truth.stats("k"))
        assert size["skewness"] == pytest.approx(truth.stats("s"), abs=Z * math.sqrt(6 / N))


def test_lognormal():
    truth = stats.lognorm(0.6, 10, 0.005)
    for size in recovered(lambda rng: truth.rvs(N, random_state=rng), "lognormal"):
        assert_moments(size, truth.mean(), truth.std(), kurtosis=truth.stats("k"))
        assert 10 - truth.std() / 4 < size["shift"] < truth.ppf(0.005)


def two_machines(rng, n=N):
    return np.where(rng.random(n) < 0.3, rng.normal(35, 0.001, n), rng.normal(35.009, 0.002, n))


def test_mixture():
    for size in recovered(two_machines, "mixture"):
        small, large = size["of"]
        assert_moments(small, 35, 0.001, n=0.3 * N)
        assert_moments(large, 35.009, 0.002, n=0.7 * N)
        assert small["weight"] == pytest.approx(0.3, abs=Z * math.sqrt(0.21 / N))
        assert small["weight"] + large["weight"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("draw", "reason"),
    [
        (lambda rng: rng.random(1000), "fails the check"),
        (lambda rng: rng.normal(6 * rng.integers(3, size=300)), "fails the check"),
        (lambda rng: rng.normal(size=12), "only 12"),
        (lambda rng: rng.integers(2, size=100), "only 2 distinct"),
    ],
    ids=["uniform", "three modes", "few", "two values"],
)
def test_empirical_is_recommended(draw, reason):
    for result in fits(draw):
        assert result.best is None
        assert reason in result.reason


def test_no_mode_collapses_on_a_tie():
    result = fit(np.repeat([4.96, 4.97, 4.98, 4.99, 5.0, 5.01], [1, 3, 6, 9, 45, 4]))
    mixture = next(each for each in result.candidates if each.family == "mixture")
    assert result.resolution == 0.01
    assert min(mode["sd"] for mode in mixture.size["of"]) >= 0.005


def test_curves_agree_with_the_size_table():
    result = fit(two_machines(np.random.default_rng(0), 300))
    assert [each.bic for each in result.candidates] == sorted(
        each.bic for each in result.candidates
    )
    for candidate in result.candidates:
        x = np.linspace(*candidate.ppf(np.array([1e-7, 1 - 1e-7])), 20_001)
        density = candidate.pdf(x)
        modes = candidate.size.get("of", [candidate.size])
        mean = sum(mode.get("weight", 1) * mode["mean"] for mode in modes)
        assert np.trapezoid(density * (x - mean), x) == pytest.approx(0, abs=1e-6)
        left = x <= candidate.ppf(np.array([0.25]))
        assert np.trapezoid(density[left], x[left]) == pytest.approx(0.25, abs=0.002)
        assert all(type(value) in (str, float) for mode in modes for value in mode.values())


def test_figures():
    result = fit([1, 2, 3, 6], (0, 12))
    sd = math.sqrt(14 / 3)
    assert (result.mean, result.sd, result.pp, result.ppk) == pytest.approx((3, sd, 2 / sd, 1 / sd))
    assert result.skewness == pytest.approx(stats.skew([1, 2, 3, 6], bias=False))


def test_a_reading_on_a_computed_limit_is_inside():
    assert fit([0.1, 0.8, 0.8001], (0.1, 0.1 + 0.7)).outside == 1


def test_undefined_figures_are_none():
    single, constant = fit([35.003], (35, 36)), fit([35.003] * 50, (35, 36))
    assert (single.sd, single.ppk, single.best) == (None, None, None)
    assert (constant.sd, constant.skewness, constant.pp, constant.best) == (0, None, None, None)
