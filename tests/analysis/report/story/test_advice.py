"""No verdict that an engineer would regret acting on."""

import pytest

import binmate
from tests.support import exponential, normal, pair, write

SHIFT = {"run.quantity": None, "run.duration": 7200}
OFF_CENTRE = {"components.hole.size": normal(1, 1), "assembly.limits": [-2, 2]}


def compare(settings, vary, **aims):
    return binmate.compare(pair(settings), vary, jobs=1, **aims)


def said(result):
    return " ".join(result.findings)


def test_a_line_that_jams_is_neither_best_nor_on_the_front():
    jamming = {"matching.batch_size": 10, "matching.on_deadlock": "stop"}
    scenario = pair(SHIFT | OFF_CENTRE | jamming, bin_capacity=10)
    vary = {"matching.method": ["same-bin", "exact"]}
    result = binmate.compare(scenario, vary, best="yield", jobs=1)
    assert result.designs["yield"].idxmax() == 0
    assert result.best == result.pareto == [1]
    assert "Design 0 (method = same-bin) is out: the line jams for good in 3 of 3" in said(result)


def test_a_line_that_builds_nothing_does_not_win_by_leaving_no_surplus():
    wasteful = SHIFT | OFF_CENTRE | {"matching.method": "same-bin", "matching.leftovers": "discard"}
    vary = {"matching.batch_size": [50, 1000]}
    result = compare(wasteful, vary, best="surplus")
    assert result.designs["surplus"].tolist()[1] == 0
    assert result.best == [0]
    strict = compare(wasteful, vary, best="throughput", require="no surplus")
    assert strict.best == []
    assert strict.findings[0] == "No design meets the requirements (surplus <= 0)."


def test_a_line_that_piles_up_stock_loses_and_misses_no_surplus():
    vary = {"components.hole.cycle_time": [5, 10]}
    result = compare(SHIFT, vary, best="throughput", require="no surplus")
    assert result.best == result.pareto == [1]
    assert [own["requirements"] for own in result.to_dict()["designs"]] == ["missed", "met"]
    assert '"hole" piles up at 360 parts an hour' in result.findings[1]


def test_no_run_of_a_line_that_piles_up_stock_is_one_of_zero_surplus():
    result = compare(SHIFT, {"components.hole.cycle_time": [5, 10]})
    found = [own["metrics"]["zero_surplus"]["mean"] for own in result.to_dict()["designs"]]
    assert found == result.designs["zero_surplus"].tolist() == [0, 1]


def test_stock_that_has_yet_to_fill_its_bins_is_under_no_bound():
    settings = SHIFT | {"components.hole.cycle_time": 8}
    vary = {"components.hole.bin_capacity": [30, 10_000]}
    result = compare(settings, vary, best="sd", require="wip <= 1000")
    assert result.designs["wip"].max() < 1000
    assert result.best == [0]
    assert "the run ends before its bins fill" in said(result)


def test_a_setting_that_changes_nothing_is_told_so():
    result = compare({}, {"matching.pool": [5, 10]}, best="sd")
    assert result.findings[1:] == ["What is varied changes no figure of this line."]


def test_designs_that_are_all_alike_in_a_fault_are_ranked_and_the_first_sentence_says_so():
    fast = SHIFT | {"components.hole.cycle_time": 5}
    result = compare(fast, {"matching.method": ["fifo", "exact"]}, best="sd")
    assert result.best == [1]
    assert result.findings[0].startswith("Every design piles up stock")


def test_designs_with_different_faults_are_all_out():
    hole = {"tolerance": [-6, 6], "size": normal(0, 1)}
    stuck, fast = hole | {"size": normal(3, 1), "bin_capacity": 3}, hole | {"cycle_time": 5}
    settings = {"run.quantity": None, "run.duration": 4000, "matching.on_deadlock": "stop"}
    settings |= {"matching.method": "same-bin", "components.shaft.bin_capacity": 99}
    result = compare(settings, {"components.hole": [stuck, fast]}, best="sd")
    faults = [own["faults"] for own in result.to_dict()["designs"]]
    assert "jams for good" in faults[0] and faults[1] == ["piles up stock"]
    assert result.best == result.pareto == []
    assert result.findings[0].startswith("No design can be advised")


def test_a_winner_that_builds_far_fewer_good_assemblies_says_so_in_the_verdict():
    settings = OFF_CENTRE | {"components.hole.size": normal(1.5, 1), "assembly.limits": [-4, 4]}
    result = compare(settings, {"matching.method": ["exact", "same-bin"]}, best="guaranteed_range")
    good = result.designs["assemblies"] * result.designs["yield"]
    assert result.best == [1]
    assert f"only {good[1]:.3g} good assemblies a run, against {good[0]:.3g}" in result.findings[0]
    assert f"leaves {result.designs['surplus'][1] / 200:.0%} of its good" in result.findings[0]


def test_doubt_about_a_requirement_is_not_told_as_doubt_about_the_metric():
    settings, vary = {"assembly.limits": [-1.5, 1.5]}, {"matching.batch_size": [2, 100]}
    settings |= {"run.replications": 8, "run.quantity": 200}
    borderline = compare(settings, vary).designs["yield"][0]
    result = compare(settings, vary, best="wip", require=f"yield >= {borderline}")
    assert [own["requirements"] for own in result.to_dict()["designs"]] == ["unsure", "met"]
    assert result.best == [0, 1]
    assert "surely meet the requirements, design 1 (batch_size = 100) is" in result.findings[0]
    assert "= 2) would be better" in said(result)
    assert "cannot be told" not in said(result)


def test_rejects_that_a_pool_could_not_see_are_put_down_to_the_gauge():
    settings = {"matching.method": "oldest-fit", "matching.select_by": "reading"}
    settings |= {"assembly.limits": [-1.5, 1.5], "run.quantity": 300}
    assert "no room for gauge error" in said(binmate.run(pair(settings, gauge={"sd": 0.5}), jobs=1))
    assert "no room for" not in said(binmate.run(pair(settings), jobs=1))


def test_a_long_name_is_given_in_words_and_once():
    steers = [None, {"rule": "centre", "gain": 1.0, "delay": 0}]
    text = said(compare({"matching.method": "fifo"}, {"components.hole.steer": steers}, best="sd"))
    assert "(hole.steer = none)" in text
    assert text.count("hole.steer = centre with gain 1.0 and delay 0") == 1


def test_whole_batches_in_the_window_are_no_shortfall():
    result = compare(SHIFT, {"matching.batch_size": [10, 400]}, best="sd")
    assert result.designs["assemblies"].tolist() == [720, 400]
    assert result.best == [1]
    assert "But" not in result.findings[0]


def test_a_rate_that_only_some_replications_have_is_not_given():
    settings = SHIFT | {"matching.batch_size": 710, "run.replications": 12}
    result = binmate.run(pair(settings, cycle_time=exponential(10)), jobs=1)
    assert 0 < result.replications["throughput"].isna().sum() < 12
    assert result.to_dict()["metrics"]["throughput"] == {"mean": None, "ci": None}
    assert "too few batches to tell the assemblies an hour" in said(result)


@pytest.mark.parametrize(
    ("settings", "both", "cause"),
    [
        (
            {"components.hole.cycle_time": 5, "matching.max_wait": 200, "run.warmup": 3600},
            {},
            "shrunk to 1 part of each component on average, not the 50 asked for: "
            'matching.max_wait cuts 100% of them short, as the backlog of "hole"',
        ),
        ({}, {"bin_capacity": 5}, "full bins cut 100% of them short"),
        (
            {"matching.method": "oldest-fit", "matching.pool": 999} | OFF_CENTRE,
            {},
            "Lower matching.pool",
        ),
        ({"assembly.cycle_time": 20}, {"bin_capacity": 60}, "The stations set the pace"),
        ({"components.hole.tolerance": [-1, 6]}, {}, 'because more of "hole" is scrapped'),
        (OFF_CENTRE, {}, "off centre: its mean is 1"),
    ],
)
def test_a_poor_result_is_explained(settings, both, cause):
    assert cause in said(binmate.run(pair(SHIFT | settings, **both), jobs=1))


def test_rejects_of_a_centred_line_are_not_put_down_to_its_mean():
    assert "off centre" not in said(binmate.run(pair({"assembly.limits": [-1, 1]}), jobs=1))


def test_the_short_last_batch_of_an_order_needs_no_explaining():
    assert "shrunk" not in said(binmate.run(pair({"run.quantity": 51}), jobs=1))


def test_a_gas_loss_is_that_of_a_real_run_of_exact():
    settings = {"run.quantity": 300, "matching.batch_size": 300, "run.replications": 2}
    study = {"binning.bins": [4, 24]}
    genetic = binmate.compare("skewed", study, settings=settings, jobs=1)
    exact = binmate.compare(
        "skewed", study, settings=settings | {"matching.method": "exact"}, jobs=1
    )
    for own, true in zip(genetic.to_dict()["designs"], exact.designs["range"], strict=True):
        assert own["under_exact"]["range"]["mean"] == pytest.approx(true)
    assert f"{exact.designs['range'][1] * 1000:.3g} µm instead of" in said(genetic)
    assert "--set matching.method=exact" in said(genetic)
    turns = genetic.designs["range"].idxmin() != exact.designs["range"].idxmin()
    assert ("would lead" in said(genetic)) == turns


@pytest.mark.parametrize(("method", "strands"), [("best-fit", True), ("oldest-fit", False)])
def test_stranded_parts_are_told_of_the_nearest_mate_rule(method, strands):
    settings = {"matching.method": method, "matching.select_by": "reading", "matching.pool": 10}
    settings |= {"assembly.limits": [-1, 1], "run.quantity": 3000, "run.replications": 1}
    text = said(binmate.run(pair(settings), jobs=1))
    assert ("strands extreme parts" in text) == strands
    assert "batch" not in text


def test_a_caution_stands_among_the_findings_once():
    write("holes.csv", "size\n" + "\n".join(f"{x / 50 - 2}" for x in range(200)))
    size = {"distribution": "empirical", "file": "holes.csv", "order": "as-measured"}
    result = compare({"components.hole.size": size}, {"binning.bins": [3, 4]})
    cautions = result._designs[0].outline.cautions
    assert cautions
    assert [result.findings.count(own) for own in cautions] == [1] * len(cautions)
