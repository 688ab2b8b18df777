from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import binmate
from simulator.product.binning import SCRAP, Population, assign, make_edges
from tests.support import assert_mean, metrics, pair, write

# Mease, Nair and Sudjianto (2004): for two unit-normal parts under same-bin matching, the optimal
# edges, the variance of the fit, and that variance with equal-probability bins.
TABLE = {
    2: ([0], 0.7268, 0.7268),
    4: ([0, 0.9816], 0.2350, 0.2789),
    6: ([0, 0.6589, 1.4469], 0.1160, 0.1613),
    8: ([0, 0.5005, 1.0500, 1.7479], 0.0691, 0.1099),
}
CELLS = [
    (rule, bins, variance)
    for bins, (_, *variances) in TABLE.items()
    for rule, variance in zip(("min-variance", "equal-probability"), variances, strict=True)
]


def edges_for(rule, bins, below=stats.norm.cdf, tolerance=(-8, 8)):
    return make_edges(rule, bins, tolerance, lambda: Population.of_distribution(below, tolerance))


def squares_within(readings, bins):
    return sum(own.var() * len(own) for own in (readings[bins == b] for b in set(bins)))


def test_a_bin_holds_its_lower_edge_and_the_last_its_upper_too():
    readings = np.array([-0.001, 0, 1.999, 2, 4, 6, 6.001])
    assert assign(readings, np.array([0, 2, 4, 6.0])).tolist() == [SCRAP, 0, 0, 1, 2, 2, SCRAP]


@pytest.mark.parametrize("bins", TABLE)
def test_published_edges(bins):
    inner = edges_for("min-variance", bins)[1:-1]
    assert inner == pytest.approx(-inner[::-1], abs=1e-6)
    assert inner[bins // 2 - 1 :] == pytest.approx(TABLE[bins][0], abs=6e-5)


@pytest.mark.parametrize(("rule", "bins", "variance"), CELLS)
def test_published_variance_by_calculation(rule, bins, variance):
    edges = edges_for(rule, bins)
    within = np.diff(stats.norm.cdf(edges)) @ stats.truncnorm(edges[:-1], edges[1:]).var()
    assert 2 * within == pytest.approx(variance, abs=6e-5)


@pytest.mark.parametrize(("rule", "bins", "variance"), CELLS)
def test_published_variance_by_simulation(rule, bins, variance):
    scenario = pair(
        {
            "binning": {"rule": rule, "bins": bins},
            "matching": {"method": "same-bin", "batch_size": 5000},
            "run.quantity": 5000,
        }
    )
    assert_mean(metrics(scenario, 12).sd ** 2, variance)


def test_min_variance_agrees_with_brute_force_on_clustered_readings():
    rng = np.random.default_rng(0)
    for bins in [2, 3, 4, 5] * 5:
        readings = np.sort(rng.normal(rng.choice([-6, 0, 5], 13), 1).round(1))
        edges = make_edges(
            "min-variance", bins, (-20, 20), lambda own=readings: Population.of_readings(own)
        )
        best = min(
            squares_within(readings, np.searchsorted(cuts, readings, side="right"))
            for cuts in combinations(np.unique(readings)[1:], bins - 1)
        )
        assert squares_within(readings, assign(readings, edges)) == pytest.approx(best)


def test_min_variance_gives_the_wider_mode_more_bins():
    # From equal shares, Lloyd's iteration would leave two of the three bins in the narrow mode.
    def below(x):
        return 0.8 * stats.norm.cdf(x, -20, 0.1) + 0.2 * stats.norm.cdf(x, 20, 2)

    inner = edges_for("min-variance", 3, below, (-40, 40))[1:-1]
    lower_half_mean = 20 - 2 * np.sqrt(2 / np.pi)
    assert inner == pytest.approx([(lower_half_mean - 20) / 2, 20], abs=1e-3)


def test_equal_probability_counts_only_parts_within_tolerance():
    edges = edges_for("equal-probability", 4, tolerance=(0, 1))
    assert edges == pytest.approx(stats.truncnorm(0, 1).ppf([0, 0.25, 0.5, 0.75, 1]), abs=1e-6)


@pytest.mark.parametrize("rule", ["equal-probability", "min-variance"])
def test_tied_readings_merge_bins_with_a_note(rule):
    file = write("tied.csv", "size\n" + "-1\n0\n0\n1\n" * 10)
    result = binmate.plan(pair({"binning.rule": rule}, stock={"file": file}))
    assert result.edges["hole"] == [-6, -0.5, 0.5, 6]
    assert 'Tied readings have merged bins: "hole" has 3, not 6.' in result.notes
    assert result.assemblies == 40


def test_a_component_can_have_its_own_bins_or_edges():
    own = {"components.hole.bins": 3, "components.shaft.edges": [-6, -1, 0, 0.5, 6]}
    assert binmate.run(pair(own)).edges == {"hole": [-6, -2, 2, 6], "shaft": [-6, -1, 0, 0.5, 6]}
