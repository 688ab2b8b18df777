"""Warnings, on synthetic readings."""

import numpy as np
import pytest

from analysis.fitting import fit_readings
from analysis.fitting.cells import gauge_step
from analysis.fitting.checks import drift_warning, outliers

ROWS = np.arange(200) + 2


def clean(seed=0):
    return np.random.default_rng(seed).normal(35, 0.003, len(ROWS)).round(4)


def warnings(values, limits=None):
    return " ".join(fit_readings(values, ROWS, limits).warnings)


@pytest.mark.parametrize("slip", [350.03, 3.5003, 35.04])
def test_outliers_are_named_by_row(slip):
    values = clean()
    values[[40, 90]] = slip
    assert f"row 42 ({slip}), row 92 ({slip})." in warnings(values)


def test_coarse_gauge():
    assert "step of 0.005" in warnings((clean() / 0.005).round() * 0.005)
    assert "tolerance of 0.008" in warnings(clean().round(3), (34.996, 35.004))
    assert not warnings(clean().round(3), (34.99, 35.01))


def test_an_outlier_is_not_made_a_mode():
    values = clean()
    values[40] = 35.3
    assert fit_readings(values, ROWS, None).best is None


@pytest.mark.parametrize(
    "wear",
    [*np.linspace(0, [0.006, 0.03, 0.1], 200).T, *np.outer([0.004, 0.1], ROWS // 50 == 1)],
)
def test_drift(wear):
    assert "drift along the file: the mean moves" in warnings(clean() + wear)


def test_sorted_readings_are_not_drift():
    assert "sorted by size" in warnings(np.sort(clean()))
    assert "drift along" not in warnings(np.sort(clean()))


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.normal(size=200),
        lambda rng: rng.normal(size=20),
        lambda rng: rng.gamma(4, size=200),
        lambda rng: rng.normal(8 * (rng.random(200) < 0.2)),
    ],
    ids=["normal", "few", "skewed", "two modes"],
)
def test_steady_processes_rarely_get_a_warning(draw):
    # At a true rate of 0.5%, more than 4 of 150 has a chance of 1 in 1,000.
    samples = [draw(np.random.default_rng(seed)) for seed in range(150)]
    alarms = [outliers(x, None) or drift_warning(x, ROWS, x.std()) for x in samples]
    assert sum(map(bool, alarms)) <= 4


@pytest.mark.parametrize(
    ("values", "step"),
    [
        (clean(), 0.0001),
        ((clean() / 0.0005).round() * 0.0005, 0.0005),
        (np.array([1.002, 1.034, 1.1, 1.26]), 0.002),
        (np.random.default_rng(0).normal(size=200), None),
    ],
)
def test_gauge_step(values, step):
    assert gauge_step(values) == step
