"""Runs and comparisons from Python."""

from pathlib import Path

import pytest

import binmate
from tests.support import PAIR_TOML, pair, write


def half_width(result, metric):
    row = result.summary.loc[metric]
    return (row.high - row.low) / 2 / row["mean"]


def test_the_first_replications_are_those_of_a_shorter_run():
    short, long = (binmate.run(pair(), replications=n).replications for n in (3, 7))
    assert long[:3].equals(short)
    assert long.sd.is_unique
    assert set(binmate.run(pair(), seed=2).replications.sd).isdisjoint(short.sd)


def test_the_same_line_in_mm_gives_the_same_results():
    in_mm = pair({"unit": "mm"}, nominal=35, tolerance=[-0.006, 0.006])
    size = {"distribution": "normal", "mean": 35, "sd": 0.001}
    settings = {f"components.{name}.size": size for name in in_mm.components}
    lengths = ["guaranteed_range", "range", "sd"]
    assert binmate.run(in_mm, settings=settings).replications[lengths].to_numpy() * 1000 == (
        pytest.approx(binmate.run(pair()).replications[lengths].to_numpy())
    )


def test_every_design_sees_the_same_parts_and_equals_its_own_run():
    vary = {"matching.method": ["fifo", "exact"], "binning.bins": [3, 12]}
    result = binmate.compare(pair(), vary, best="sd", replications=6)
    assert result.designs[list(vary)].to_numpy().tolist() == [
        *(["fifo", 3], ["fifo", 12], ["exact", 3], ["exact", 12])
    ]
    assert result.designs.interchangeable_sd.nunique() == 1
    assert result.best == [3]
    alone = binmate.run(pair({"binning.bins": 12}), replications=6)
    assert result.summary.loc[3].equals(alone.summary)
    gain = result.differences.loc[3, "sd"]
    assert gain["mean"] == pytest.approx(result.designs.sd[3] - result.designs.sd[0])
    assert gain.low < gain["mean"] < gain.high < 0


def test_identical_designs_differ_by_exactly_zero():
    scenario = pair({"assembly.limits": [-2, 2]})
    result = binmate.compare(scenario, {"matching.method": ["multistage-ga"] * 2}, best="range")
    differences = result.differences.dropna()
    assert {"yield", "zero_surplus", "range"} <= set(differences.loc[1].index)
    assert not differences.to_numpy().any()
    assert result.best == [0, 1]


def test_a_requirement_rules_out_the_design_that_would_have_won():
    vary = {"matching.method": ["same-bin", "exact"]}
    options = {"best": "guaranteed_range", "replications": 10}
    assert binmate.compare(pair(), vary, **options).best == [0]
    assert binmate.compare(pair(), vary, require="no surplus", **options).best == [1]
    hopeless = binmate.compare(pair(), vary, require="wip <= 1", **options)
    assert hopeless.best == []
    assert hopeless.findings[0] == "No design meets the requirements (wip <= 1)."


def test_the_pareto_front_trades_variation_against_stock():
    vary = {"matching.batch_size": [2, 100], "matching.method": ["exact", "fifo"]}
    assert binmate.compare(pair({"binning.bins": 24}), vary, replications=8).pareto == [0, 2]


def test_a_study_can_be_saved_in_the_scenario():
    study = '[compare]\nbest = "sd"\n[compare.vary]\nbinning.bins = [1, 12]\n'
    result = binmate.compare(write("study.toml", PAIR_TOML + study))
    assert result.designs["binning.bins"].tolist() == [1, 12]
    assert result.best == [1]


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        (
            {"binning.bins": [4, 99]},
            {},
            r"(?s)the limit is 50.*in the design with binning.bins = 99",
        ),
        ({"matching.method": ["exact", "max-yield"]}, {}, "Set assembly.limits"),
        ({"binning.binz": [4]}, {}, 'Did you mean "bins"'),
        ({"run.seed": range(101), "binning.bins": range(100)}, {}, "the limit is 10,000"),
        ({"binning.bins": [4]}, {"best": "mean"}, "neither more nor less"),
        ({"binning.bins": [4]}, {"best": "yield"}, "yield needs assembly.limits"),
        ({}, {}, "nothing to compare"),
    ],
)
def test_all_designs_are_validated_before_any_runs(vary, options, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.compare(pair(), vary, out="results", **options)
    assert not Path("results").exists()


def test_precision_replicates_until_the_interval_is_tight():
    scenario = pair({"run.precision": {"metric": "sd", "relative": 0.03}})
    result = binmate.run(scenario, jobs=1)
    assert half_width(result, "sd") <= 0.03 < half_width(binmate.run(pair(), replications=5), "sd")
    assert len(result.replications) < 200
    assert binmate.run(scenario, jobs=2).to_dict() == result.to_dict()


def test_precision_says_when_it_gives_up():
    result = binmate.run(pair({"run.precision": {"relative": 1e-6, "max_replications": 12}}))
    assert len(result.replications) == 12
    assert "still wider than ±0.0001% after 12 replications" in result.notes[0]
