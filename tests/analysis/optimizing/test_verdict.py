"""What is claimed on fresh replications, whatever the search thought."""

import numpy as np
import pytest
from scipy import stats

import binmate
from analysis.report.story.optimize import optimize_story
from analysis.statistics.challenge import Challenge
from analysis.statistics.design_sample import Design
from analysis.storage.manifest import Searched
from simulator.line.build import LineBuilder
from tests.support import FALSE_ALARM, outcomes, pair, uniform

SEARCHED = Searched(
    trials=9,
    replications=12,
    open_ended=False,
    stand_in=False,
    start={"binning.bins": 6},
    gains=[],
    of_keys=[],
    needless_bins=0,
)
QUICK = {"jobs": 1, "replications": 4}
NOISE = np.random.default_rng(0).normal(0, 0.01, (2, 20))


@pytest.fixture
def challenge():
    """Of two designs whose metrics are as given, replication by replication."""
    scenario = pair({"assembly.limits": [-3, 3]})
    (outcome,), outline = outcomes(scenario), LineBuilder().build(scenario).outline

    def make(start, winner, require=()):
        designs = [Design({}, outline), Design({"binning.bins": 8}, outline)]
        for design, given in zip(designs, (start, winner), strict=True):
            for r, values in enumerate(zip(*given.values(), strict=True), 1):
                metrics = outcome.metrics | dict(zip(given, values, strict=True))
                design.add(r, outcome.model_copy(update={"metrics": metrics}))
        return Challenge(designs, "sd", require)

    return make


@pytest.mark.parametrize(
    ("start", "winner", "ruling", "said"),
    [
        ((2, 0.95), (1, 0.95), "better", "Setting bins = 8 takes the SD of the stack-up from "),
        ((2, 0.96), (1, 0.92), "better", "It has a price: yield from 9"),
        ((2, 0.95), (2, 0.95), "no better", "winner is not shown to be better"),
        ((2, 0.95), (3, 0.95), "no better", "winner is worse"),
        ((2, 0.95), (1, 0.80), "misses", "winner misses yield >= 0.9 (it has 80%)"),
        ((2, 0.80), (3, 0.95), "qualifies", "The start misses yield >= 0.9 (it has 80%)"),
        ((2, 0.80), (1, 0.85), "misses", "The start misses yield >= 0.9"),
    ],
)
def test_the_winner_is_taken_only_if_it_is_borne_out(challenge, start, winner, ruling, said):
    given = (
        {"sd": sd + noise, "yield": good + noise}
        for (sd, good), noise in zip((start, winner), NOISE, strict=True)
    )
    found = challenge(*given, ["yield >= 0.9"])
    verdict = optimize_story(found, SEARCHED, []).verdict.text
    assert found.ruling == ruling
    assert said in verdict
    assert verdict.startswith("Keep the starting design") == (not found.improved)


def test_a_winner_that_builds_nothing_is_refused(challenge):
    found = challenge({"sd": 2 + NOISE[0]}, {"sd": 1 + NOISE[1], "assemblies": [0] * 20})
    assert (found.ruling, found.improved) == ("unsound", False)


def test_a_requirement_that_is_barely_met_is_said_to_be_in_doubt(challenge):
    close = 0.901 + NOISE[1] - NOISE[1].mean()
    found = challenge({"sd": 2 + NOISE[0]}, {"sd": 1 + NOISE[1], "yield": close}, ["yield >= 0.9"])
    assert found.improved
    assert "too narrowly to be sure" in optimize_story(found, SEARCHED, []).findings[0].text


def test_noise_passes_for_a_gain_once_in_forty(challenge):
    draws = np.random.default_rng(1).normal(5, 1, (300, 2, 5))
    claims = sum(challenge({"sd": a}, {"sd": b}).improved for a, b in draws)
    assert claims <= stats.binom.isf(FALSE_ALARM, 300, 0.025)


def test_a_key_that_has_no_effect_leaves_the_start_as_it_is():
    result = binmate.optimize(
        pair(), "matching.pool=5:500", best="sd", budget=4, jobs=1, out="o", report=False
    )
    assert (result.improved, result.settings) == (False, {})
    assert result.findings[0] == "Keep the starting design: the search found none that is better."
    assert binmate.load(result.scenario).to_dict() == pair().to_dict()
    assert (result.summary["difference"].dropna() == 0).all()


def test_a_key_that_gains_nothing_is_not_advised_with_one_that_does():
    free = ["matching.pool=5,7", "binning.bins=12"]
    result = binmate.optimize(pair({"run.quantity": 50}), free, best="worst_share", **QUICK)
    assert result.settings == {"binning.bins": 12}


def test_edges_that_have_no_bearing_on_the_metric_stay():
    scenario = pair({"run.quantity": 4, "binning.bins": 2})
    result = binmate.optimize(
        scenario, ["edges", "matching.batch_size=2"], best="wip", budget=6, **QUICK
    )
    assert result.settings == {"matching.batch_size": 2}


def test_a_free_number_of_bins_agrees_with_the_edges_that_are_left():
    scenario = pair({"binning.bins": 2, "components.hole.size": uniform(-1.4, 1.4)})
    scenario = scenario.with_settings({"components.hole.gauge.resolution": 1})
    free = ["edges", "components.hole.bins=12"]
    result = binmate.optimize(scenario, free, best="worst_share", budget=40, **QUICK)
    edges = result.settings["components.hole.edges"]
    assert result.settings["components.hole.bins"] == len(edges) - 1 < 12


def test_equal_differences_of_rounded_shares_have_no_spread(challenge):
    start, winner = ({"worst_share": (np.arange(n, n + 6) / 24).round(12)} for n in (8, 7))
    low, high = challenge(start, winner).difference("worst_share").ci
    assert low == high


def test_what_one_fit_pays_for_another_is_named():
    scenario = binmate.load("spool", {"run.quantity": 30})
    designs = []
    for bins in (6, 1):
        line = LineBuilder().build(own := scenario.with_settings({"binning.bins": bins}))
        designs.append(Design({}, line.outline))
        for number, outcome in enumerate(outcomes(own, 4), 1):
            designs[-1].add(number, outcome)
    assert "fits.rear.sd" in Challenge(designs, "fits.front.sd", ()).side_effects


def test_the_search_never_sees_the_parts_of_the_verdict():
    seen = {"search": set(), "verdict": set()}
    phase = ["search"]

    def spy(batch, rng):
        seen[phase[0]].add(rng.integers(2**62))
        return []

    def progress(done, total):
        phase[0] = "verdict" if done >= 2 else "search"

    binmate.register_method("spy", spy)
    scenario = pair({"matching.method": "spy", "run.quantity": 5})
    asked = {"best": "assemblies", "jobs": 1, "replications": 30, "progress": progress}
    binmate.optimize(scenario, "binning.bins=2", **asked)
    assert (len(seen["search"]), len(seen["verdict"])) == (12, 30)
    assert not seen["search"] & seen["verdict"]
