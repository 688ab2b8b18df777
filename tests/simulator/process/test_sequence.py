"""Measured values replayed, and the features of one part: correlated, or from one row."""

import math

import numpy as np
import pytest
from scipy import stats

import binmate
from tests.simulator.process.made import line_of, made, process_of
from tests.support import assert_mean, exponential, normal, write

QUICK, SLOW = {"share": 0.6, "parts": 4}, {"share": 0.4, "parts": 30}
BOTH = {"share": 0.7, "parts": 3, "slow_fraction": 0.4, "slow_parts": 40}
A = np.random.default_rng(0).permutation(101) / 10
B = (A - 5) ** 2


def measured(column, **keys):
    write("parts.csv", "a,b\n" + "".join(f"{a:g},{b:g}\n" for a, b in zip(A, B, strict=True)))
    return {"distribution": "empirical", "file": "parts.csv", "column": column, **keys}


def test_a_replay_wraps_round_from_a_random_start_on_each_machine():
    process = process_of(size=measured("a", order="as-measured"), machines=2)
    runs = np.vstack([made(process, 2500, machine=machine)[..., 0] for machine in (0, 1)])
    starts = np.array([A.tolist().index(run[0]) for run in runs])
    assert np.array_equal(runs, A[(starts[:, None] + np.arange(2500)) % len(A)])
    assert_mean(starts, 50)
    assert_mean((starts[:30] - starts[30:]) ** 2, 2 * np.var(range(101)))


@pytest.mark.parametrize(
    ("first", "second"),
    [(None, None), (QUICK, QUICK), (QUICK, None), (QUICK, SLOW), (BOTH, SLOW), (BOTH, BOTH)],
)
@pytest.mark.parametrize("correlation", [0.5, -0.3])
def test_features_correlate_as_asked_and_keep_their_own_wander(first, second, correlation):
    features = {
        "a": {"size": normal(0, 1), "wander": first},
        "b": {"size": exponential(1), "wander": second},
        "c": {"size": normal(0, 1), "wander": first},
    }
    process = process_of(features=features, correlation=[["a", "b", correlation]])
    a, b, c = made(process).transpose(2, 0, 1)
    b = stats.norm.isf(np.exp(-np.maximum(b, 1e-7)))
    assert_mean((a * b).mean(axis=1), correlation)
    assert_mean((a * c).mean(axis=1), 0)
    for scores, feature in zip((a, b), process.features, strict=False):
        assert_mean((scores**2).mean(axis=1), 1)
        expected = feature.wander.correlation(np.array(5.0)) if feature.wander else 0
        assert_mean((scores[:, 5:] * scores[:, :-5]).mean(axis=1), expected)


def test_a_correlation_that_the_wander_forbids_is_refused():
    # The parts' own scores, a tenth of one feature's variance, are all that the two can share.
    features = {"a": {"size": normal(0, 1), "wander": QUICK | {"share": 0.9}}}
    features["b"] = {"size": normal(0, 1)}
    process_of(features=features, correlation=[["a", "b", math.sqrt(0.1) - 0.001]])
    with pytest.raises(binmate.InputError, match="impossible beside this wander"):
        process_of(features=features, correlation=[["a", "b", math.sqrt(0.1) + 0.001]])


@pytest.mark.parametrize(
    ("keys", "order"), [({}, "random"), ({"wander": QUICK}, "random"), ({}, "as-measured")]
)
def test_features_from_one_file_come_from_one_row(keys, order):
    features = {"b": {"size": measured("b")}, "a": {"size": measured("a", order=order), **keys}}
    b, a = made(process_of(features=features)).transpose(2, 0, 1)
    assert b == pytest.approx((a - 5) ** 2)
    assert set(a.ravel()) == set(A)
    assert_mean(a.mean(axis=1), 5)
    if keys:  # Spearman's correlation of normal scores, as the values are evenly spaced
        ranks = 6 / math.pi * math.asin(0.6 * math.exp(-1 / 4) / 2)
        assert_mean(((a[:, 1:] - 5) * (a[:, :-1] - 5)).mean(axis=1) / A.var(), ranks)


def test_smoothing_a_row_that_wanders_keeps_the_variance():
    features = {
        "a": {"size": measured("a", smooth=2), "wander": QUICK},
        "b": {"size": measured("b")},
    }
    a = made(process_of(features=features))[..., 0]
    assert_mean(((a - 5) ** 2).mean(axis=1), A.var())


def test_a_file_with_a_row_per_part_and_feature_is_joined_by_id():
    rows = [f"P{i},a,{a:g}" for i, a in enumerate(A)]
    rows += [f"P{i},b,{B[i]:g}" for i in reversed(range(1, len(B)))]
    write("long.csv", "\n".join(["serial,feature,value", *rows]))
    size = {"distribution": "empirical", "file": "long.csv", "column": "value"}
    line = line_of(features={f: {"size": size | {"where": {"feature": f}}} for f in "ab"})
    a, b = made(line.model.supplies[0].process, runs=1)[0].T
    assert b == pytest.approx((a - 5) ** 2)
    assert any("1 measured part(s)" in note for note in line.outline.notes)


def test_what_was_measured_cannot_be_given_another_correlation():
    one_file = {"a": {"size": measured("a")}, "b": {"size": measured("b")}}
    replayed = {"a": {"size": measured("a", order="as-measured")}, "b": {"size": normal(0, 1)}}
    for features, message in ((one_file, "same row"), (replayed, "replayed as measured")):
        with pytest.raises(binmate.InputError, match=message):
            process_of(features=features, correlation=[["a", "b", 0.5]])
