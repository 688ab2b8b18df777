"""What a run says of the order of measured values. All are synthetic."""

import numpy as np
import pytest

import binmate
from tests.simulator.process.made import line_of
from tests.support import pair, wandering_scores

WANDERS, STEADY = wandering_scores(0, 300, (0.65, 9)), wandering_scores(0, 300)
ALTERNATES = STEADY + np.resize([-1, 1], 300)


def saved(*columns, column="a", **keys):
    header = ",".join("ab"[: len(columns)])
    np.savetxt("parts.csv", np.transpose(columns), "%.3f", ",", header=header, comments="")
    return {"distribution": "empirical", "file": "parts.csv", "column": column, **keys}


def cautions(settings=(), **part):
    return line_of(settings, **part).outline.cautions


@pytest.mark.parametrize(
    ("values", "order", "said"),
    [
        (WANDERS, "random", "depend on each other"),
        (ALTERNATES, "random", "take turns"),
        (STEADY, "random", None),
        (np.sort(STEADY), "random", None),
        (WANDERS, "as-measured", None),
        (np.sort(STEADY), "as-measured", "sorted by size"),
        (np.r_[np.sort(STEADY)[::-1], STEADY[:5]], "as-measured", "sorted by size"),
        (WANDERS[:60], "as-measured", "too short a replay for a batch of 50"),
    ],
)
def test_cautions(values, order, said):
    found = cautions(size=saved(values, order=order))
    assert [said in own for own in found] == [True] * bool(said)


def test_wander_mends_the_random_order():
    assert cautions(size=saved(WANDERS), wander={"share": 0.65, "parts": 9}) == []


def test_a_pool_and_not_the_batch_is_what_a_replay_must_outlast():
    size = saved(WANDERS[:60], order="as-measured")
    assert cautions({"method": "oldest-fit", "pool": 10}, size=size) == []
    assert "pool of 40" in cautions({"method": "oldest-fit", "pool": 40}, size=size)[0]


@pytest.mark.parametrize(
    ("second", "order", "said"),
    [(WANDERS, "random", "depend on each other"), (np.sort(WANDERS), "as-measured", "sorted")],
)
def test_every_feature_from_a_file_counts(second, order, said):
    features = {own: {"size": saved(STEADY, second, column=own, order=order)} for own in "ab"}
    (caution,) = cautions(features=features)
    assert said in caution


def test_the_caution_is_among_the_findings_and_its_mend_works():
    key = "components.hole.size.order"
    scenario = pair({"components.hole.size": saved(WANDERS)})
    for result in (binmate.run(scenario), binmate.compare(scenario, {"binning.bins": [3, 4]})):
        assert sum(f'{key} = "as-measured"' in own for own in result.findings) == 1
    mended = binmate.run(binmate.load(scenario, {key: "as-measured"}))
    assert not any("random order" in own for own in mended.findings)
