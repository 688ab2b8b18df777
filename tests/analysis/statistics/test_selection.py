import math

import numpy as np
import pytest

from analysis.statistics.intervals import Estimate
from analysis.statistics.selection import pareto_front, parse_requirements, screen
from simulator.errors import InputError
from simulator.outcomes.metrics import METRICS

TRIALS = 1000
REACH = 4 * math.sqrt(0.95 * 0.05 / TRIALS)


def best(metric, values, verdicts=None):
    return screen(METRICS[metric], list(np.array(values, float)), verdicts or ["met"] * len(values))


@pytest.mark.parametrize("designs", [2, 6])
def test_the_true_best_is_kept_even_when_its_lead_is_tiny(designs):
    rng = np.random.default_rng(0)
    means = np.append(10 - 1e-3, np.full(designs - 1, 10))[:, None]
    kept = [
        0 in best("range", rng.normal(means, 1, (designs, 8)) + rng.normal(0, 5, 8))
        for _ in range(TRIALS)
    ]
    assert np.mean(kept) >= 0.95 - REACH


@pytest.mark.parametrize(("metric", "replications"), [("surplus", 4), ("zero_surplus", 20)])
def test_the_true_best_is_kept_when_a_metric_moves_in_steps(metric, replications):
    rng = np.random.default_rng(0)
    kept = [0 in best(metric, rng.random((2, replications)) < 0.5) for _ in range(TRIALS)]
    assert np.mean(kept) >= 0.95 - REACH


def test_it_knows_which_way_is_better_and_sees_through_shared_noise():
    rng = np.random.default_rng(0)
    values = rng.normal([[1], [2], [3]], 0.1, (3, 10)) + rng.normal(0, 50, 10)
    assert best("range", values) == [0]
    assert best("throughput", values) == [2]


def test_only_a_design_that_surely_qualifies_puts_another_out():
    values = np.random.default_rng(0).normal([[1], [2], [3], [4]], 0.1, (4, 10))
    assert best("range", values, ["missed", "unsure", "met", "met"]) == [1, 2]


def test_one_replication_gives_no_winner():
    assert best("range", [[1], [9]]) == [0, 1]


def test_requirements_in_words_and_in_symbols():
    found = parse_requirements(["no surplus, yield at least 0.999", "ppk ≥ 1.33", "yield>=99%"])
    assert list(map(str, found)) == [
        "surplus <= 0",
        "yield >= 0.999",
        "ppk >= 1.33",
        "yield >= 0.99",
    ]


@pytest.mark.parametrize(
    ("text", "found", "verdict"),
    [
        ("yield >= 0.9", Estimate(0.95, (0.91, 0.99)), "met"),
        ("yield >= 0.9", Estimate(0.91, (0.89, 0.93)), "unsure"),
        ("yield >= 0.9", Estimate(0.85, (0.81, 0.89)), "missed"),
        ("no surplus", Estimate(0.1, (0, 0.3)), "missed"),
        ("zero_surplus = 1", Estimate(1, (0.88, 1)), "met"),
    ],
)
def test_verdicts(text, found, verdict):
    assert parse_requirements([text])[0].judge(found) == verdict


@pytest.mark.parametrize(
    ("text", "message"),
    [("yeild >= 0.9", 'mean "yield"'), ("yield >= 99", "between 0 and 1"), ("good", "cannot read")],
)
def test_a_requirement_that_makes_no_sense(text, message):
    with pytest.raises(InputError, match=message):
        parse_requirements([text])


def test_the_pareto_front_agrees_with_its_definition():
    rng = np.random.default_rng(0)
    for _ in range(50):
        points = list(map(tuple, rng.integers(0, 6, (12, 2))))
        unbeaten = [
            i
            for i, own in enumerate(points)
            if not any(other != own and np.less_equal(other, own).all() for other in points)
        ]
        assert sorted(pareto_front([*points, (None, 0)])) == unbeaten
