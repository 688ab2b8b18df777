"""What `fit` makes of the order of synthetic readings."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import linalg

import binmate
from analysis.fitting.order import study_order
from analysis.fitting.wander import deviance, estimate_wander, wander_table
from simulator.process.wander import Wander
from tests.support import PAIR_TOML, assert_mean, pair, wandering_scores, write

SEEDS = range(12)


@pytest.mark.parametrize("scales", [((0.6, 7.0),), ((0.4, 2.0), (0.3, 50.0))])
def test_the_deviance_is_that_of_the_full_covariance(scales):
    scores, wander = wandering_scores(0, 80, *scales), Wander(scales)
    covariance = linalg.toeplitz(np.r_[1, wander.correlation(np.arange(1.0, 80))])
    inverse = np.linalg.inv(covariance)
    centred = scores - inverse.sum(axis=0) @ scores / inverse.sum()
    full = np.linalg.slogdet(covariance)[1] + math.log(inverse.sum())
    full += 79 * math.log(centred @ inverse @ centred)
    assert deviance(scores, wander) == pytest.approx(full)


@pytest.mark.parametrize(
    ("share", "parts", "gauge"),
    [(0.65, 9, np.exp), (0.3, 3, np.negative), (0.9, 25, np.asarray), (0.65, 9, np.round)],
)
def test_share_and_parts_are_recovered(share, parts, gauge):
    found = [estimate_wander(gauge(wandering_scores(s, 2500, (share, parts)))) for s in SEEDS]
    single = [own.scales[0] for own in found if len(own.scales) == 1]
    assert len(single) >= len(SEEDS) - 2  # a needless second scale comes about 1 time in 40
    assert_mean([own for own, _ in single], share)
    assert_mean([math.log(own) for _, own in single], math.log(parts))


def test_a_second_time_scale_is_recovered():
    files = [wandering_scores(seed, 10_000, (0.45, 5), (0.25, 120)) for seed in SEEDS]
    tables = [wander_table(estimate_wander(own)) for own in files]
    truth = {"share": 0.7, "parts": 5, "slow_fraction": 0.25 / 0.7, "slow_parts": 120}
    for key, value in truth.items():
        assert_mean([math.log(own[key]) for own in tables], math.log(value))


def test_the_fitted_curve_runs_through_the_correlations_of_a_short_coarse_file():
    orders = [study_order(wandering_scores(seed, 300, (0.8, 20)).round()) for seed in SEEDS]
    misses = np.array([np.subtract(o.fitted_correlation, o.score_correlation) for o in orders])
    assert_mean(misses[:, :40].mean(axis=1), 0)


def test_a_shift_at_the_end_of_a_file_is_not_taken_for_a_far_wider_wander():
    values = wandering_scores(0, 200) + 1.5 * (np.arange(200) >= 170)
    wander = estimate_wander(values)
    # What does not wander is the scatter about the two levels: 1, of a variance of 1.29.
    assert 1 - wander.share == pytest.approx(1 / 1.29, abs=0.2)
    assert wander.scales[-1][1] <= 50 + 1e-6


def test_short_term_figures():
    found = binmate.fit([1, 2, 4, 3, 6], limits=(0, 12))
    sd = (1 + 2 + 1 + 3) / 4 / 1.128
    assert (found.short_term_sd, found.cp, found.cpk) == pytest.approx((sd, 2 / sd, 3.2 / 3 / sd))
    assert "Cpk (short-term sd)" in str(found)
    assert "Ppk (overall sd)" in str(found)


def test_independent_readings_have_no_wander_to_paste():
    found = binmate.fit(wandering_scores(0, 300))
    assert (found.to_dict()["wander"], found.to_paste) == (None, found.size_line)
    assert "No wander " in " ".join(found.findings)


def test_a_sorted_file_has_neither_wander_nor_a_short_term_sd():
    found = binmate.fit(np.sort(wandering_scores(0, 300)), limits=(-4, 4))
    assert (found.wander, found.short_term_sd, found.cpk) == (None, None, None)


def test_readings_that_alternate_are_replayed():
    found = binmate.fit(wandering_scores(0, 200) + np.resize([-1, 1], 200))
    assert (found.wander, found.best["order"]) == (None, "as-measured")


def test_an_outlier_changes_neither_the_wander_nor_what_is_said_of_batches():
    values = wandering_scores(0, 600, (0.65, 9))
    clean, slipped = (binmate.fit(np.r_[values, last]) for last in (values.max(), 3000))
    assert slipped.wander == pytest.approx(clean.wander, rel=0.05)
    (said,) = (own for own in clean.findings if "consecutive parts strays" in own)
    assert said in slipped.findings


def test_what_fit_prints_gives_the_fits_of_the_real_order(cli, cli_json):
    values = wandering_scores(0, 5000, (0.65, 9)).round(2)
    np.savetxt("holes.txt", values, "%.2f")
    found = cli_json("fit holes.txt --no-report")
    lag_1 = np.corrcoef(values[1:], values[:-1])[0, 1]
    assert found["autocorrelation"][0] == pytest.approx(lag_1, abs=0.002)

    printed = cli("fit holes.txt --out figures").stdout.splitlines()
    lines = "\n".join(own for own in printed if own.startswith(("size = ", "wander = ")))
    assert tomllib.loads(lines) == {"size": found["best"], "wander": found["wander"]}
    assert Path("figures/order.png").exists()

    def sd(scenario):
        return binmate.run(scenario, jobs=1).summary["mean"]["sd"]

    line = {"matching.method": "part-by-part", "matching.batch_size": 25, "run.quantity": 5000}
    old = 'size = { distribution = "normal", mean = 0, sd = 1 }'
    pasted = sd(binmate.load(write("pasted.toml", PAIR_TOML.replace(old, lines, 1)), line))
    replay = {"distribution": "empirical", "file": "holes.txt", "order": "as-measured"}
    real = sd(pair(line | {"components.hole.size": replay}))
    # The file is 200 batches, which give an sd to within 1 / √400, at four standard errors.
    assert pasted == pytest.approx(real, rel=4 / math.sqrt(400))
    assert sd(pair(line)) < 0.75 * real
