"""The search finds what theory and brute force say is best."""

import numpy as np
import pytest

import binmate
from tests.support import normal, pair, uniform

QUICK = {"jobs": 1, "replications": 12}
POOR = {"sleeve": [16, 16.001, 16.002, 16.012], "spool": [15.992, 15.993, 15.994, 16.004]}


def inner(result, name):
    return np.array(result.settings[f"components.{name}.edges"][1:-1])


def test_it_comes_to_the_least_variance_edges_for_same_bin():
    """Lloyd and Max: ±0.9816 for four bins, where the variance of the fit is 0.2350."""
    settings = {"matching.method": "same-bin", "binning.bins": 4, "run.quantity": 2000}
    scenario = pair(settings | {"matching.batch_size": 2000})
    result = binmate.optimize(scenario, "edges", best="sd", budget=16, **QUICK)
    for name in ("hole", "shaft"):
        np.testing.assert_allclose(inner(result, name), [-0.9816, 0, 0.9816], atol=0.06)
    assert result.summary["mean"]["sd"] ** 2 == pytest.approx(0.2350, rel=0.05)


def test_it_finds_the_offsets_of_matsuura_and_shinozaki():
    """Offsets of ±0.76 leave 3.9% without a mate, and 0.71 hardly more; 0.69 and 0.78, 4.4%.

    A mixture draws the same parts as a machine that alternates, and far more quickly.
    """
    modes = [normal(-0.76, 0.5) | {"weight": 1}, normal(0, 0.5) | {"weight": 1}]
    settings = {
        "components.shaft.size": {"distribution": "mixture", "of": modes},
        "matching.method": "same-bin",
        "matching.batch_size": 10_000,
        "run.quantity": 10_000,
    }
    scenario = pair(settings, edges=[-6, -2, -1, 0, 1, 2, 6])
    key = "components.shaft.size.of.2.mean"
    result = binmate.optimize(
        scenario, f"{key}=0:2", best="surplus", budget=30, jobs=1, replications=3
    )
    assert 0.70 <= result.settings[key] <= 0.77


def test_searched_edges_beat_equal_ones_and_more_bins_do_better():
    found = {
        bins: binmate.optimize(
            "skewed",
            "edges",
            best="guaranteed_range",
            settings={"matching.method": "exact", "binning.bins": bins},
            budget=1000,
            **QUICK,
        ).summary.loc["guaranteed_range"]
        for bins in (4, 8)
    }
    assert found[8]["high"] < 0
    assert found[8]["mean"] < 0.0096 < found[4]["mean"]


def test_it_gains_with_several_fits():
    settings = {"binning.bins": 3, "run.quantity": 100}
    result = binmate.optimize(
        "spool", "edges", best="worst_share", settings=settings, budget=100, **QUICK
    )
    assert result.improved
    assert "components.spool.features.rear.edges" in result.settings


def test_it_picks_what_a_comparison_of_every_design_picks():
    settings = {"assembly.limits": [-2, 2], "binning.bins": 12, "run.quantity": 320}
    scenario, sizes = pair(settings | {"matching.batch_size": 320}), [2, 8, 40, 160]
    asked = {"best": "wip", "require": "yield >= 0.995", **QUICK}
    every = binmate.compare(scenario, {"matching.batch_size": sizes}, **asked)
    result = binmate.optimize(scenario, "matching.batch_size=2,8,40,160", **asked)
    assert result.settings == {"matching.batch_size": sizes[every.best[0]]}
    assert result.settings["matching.batch_size"] in sizes[1:-1]


def test_edges_lie_on_the_steps_of_the_gauge():
    scenario = pair({"components.hole.gauge": {"resolution": 0.25}})
    result = binmate.optimize(scenario, "edges", best="guaranteed_range", budget=200, **QUICK)
    assert (inner(result, "hole") % 0.25 == 0).all()
    assert (inner(result, "shaft") == inner(result, "shaft").round(2)).all()


def test_bins_that_gain_nothing_are_taken_out():
    settings = {"binning.bins": 3, "run.quantity": 100, "fits.rear.limits": [-1, 1]}
    settings |= {f"components.{own}.features.front.edges": edges for own, edges in POOR.items()}
    result = binmate.optimize(
        "spool", "edges", best="worst_share", settings=settings, budget=36, **QUICK
    )
    assert not len(inner(result, "spool.features.rear"))
    assert len(inner(result, "spool.features.front"))
    assert '"spool.rear" needs no sorting.' in result.findings
    assert any(text.startswith("The search took out") for text in result.findings)


def test_no_bin_is_left_that_no_reading_can_fall_in():
    """The gauge shows three values, so a fourth bin can only stand empty."""
    coarse = {"size": uniform(-1.4, 1.4), "gauge": {"resolution": 1}}
    scenario = pair({"matching.method": "same-bin", "binning.bins": 6}, **coarse)
    result = binmate.optimize(scenario, "edges", best="sd", budget=30, **QUICK)
    assert inner(result, "hole").tolist() == inner(result, "shaft").tolist() == [0, 1]


def test_edges_do_not_narrow_the_fit_by_building_less():
    settings = {"matching.method": "max-yield", "assembly.limits": [-4, 4], "run.quantity": 50}
    result = binmate.optimize(pair(settings), "edges", best="range", budget=14, **QUICK)
    assert result.improved
    assert result.summary["mean"]["assemblies"] > 0.85 * result.summary["baseline"]["assemblies"]
