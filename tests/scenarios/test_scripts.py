"""The scenario scripts, on few replications. Each effect is many standard errors wide."""

import pytest

import binmate
from scenarios import (
    batch_size,
    binning_rules,
    ga_against_optimum,
    more_bins,
    paper,
    policies,
    second_fit,
)


def test_the_papers_figures_stand_beside_fresh_ones(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["paper", "--seeds", "3"])
    paper.main()
    printed = " ".join(capsys.readouterr().out.split())
    assert "multistage-ga 11 median 11, from 11 to 11" in printed
    assert "interchangeable 45 45" in printed
    assert "exact 9.5 (20.5 to 30), proven optimal" in printed
    assert "54 6 12 228 102 48 198 18 144 120 18 12 40. Surplus parts: 0." in printed


def test_equally_full_bins_trade_guaranteed_range_for_less_surplus():
    found = binning_rules.study(2).loc["same-bin"]
    width, probability = found.loc["equal-width"], found.loc["equal-probability"]
    assert probability.guaranteed_range > width.guaranteed_range
    assert probability.surplus < width.surplus


def test_one_bin_guarantees_only_the_tolerances_and_more_bins_buy_less_and_less():
    found = more_bins.study(2)
    assert found.guaranteed_range[1] == pytest.approx(18 + 16)
    assert found.sd[1] - found.sd[6] > found.sd[6] - found.sd[24] > 0


def test_a_second_fit_costs_range_by_reading_and_mates_under_same_bin():
    found = second_fit.by_batch_size((400,), 3).loc[400]
    for method in ("part-by-part", "same-bin"):
        assert found[method, "two fits"] > 1.3 * found[method, "one fit"]


def test_the_ga_stays_above_the_optimum():
    found = ga_against_optimum.study(2)
    assert found.index.tolist() == ["normal", "skewed", "bimodal"]
    assert found.difference.tolist() == pytest.approx(found["multistage-ga"] - found.exact)
    assert (found.difference > 0).all()


def test_a_batch_that_spans_the_tools_life_fits_better_and_waits_longer():
    found = batch_size.with_wear(2)
    assert found.sd[400] < found.sd[25] / 2
    assert found.flow_time.is_monotonic_increasing


def test_wander_costs_small_batches_most_and_steering_mends_more_than_finer_sorting():
    found = batch_size.with_wander(2).sd
    cost = found[0.65] / found[0]
    assert cost[25] > 1.4 > 1.2 > cost[800]
    remedies = batch_size.remedies(2).sd
    assert remedies["steering"] < 0.85 * remedies["part-by-part"] < 0.85 * remedies["none"]


def rejects(process, policy):
    settings = policies.PROCESSES[process] | policies.POLICIES[policy] | {"run.duration": 15_000}
    return 1 - binmate.run("policies", settings=settings, replications=2).summary["mean"]["yield"]


def test_each_policy_wins_and_loses_where_the_manual_says():
    both, precise = "both wander", "a precise grinder"
    assert rejects(both, "feedback and a pool") < 0.01 < 0.05 < rejects(both, "a pool of 30")
    assert rejects(precise, "to suit") < 0.01 < 0.2 < rejects(both, "to suit")
    assert rejects("the lead wanders slowly", "a pool of 30") > 0.1
    assert rejects("neither wanders", "a pool of 30") < 0.01
