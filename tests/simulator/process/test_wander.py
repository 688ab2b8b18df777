"""Sizes that wander, against the formulae. Replications are independent of each other."""

import math
import tracemalloc
from collections import deque
from itertools import islice

import numpy as np
import pytest
from scipy import signal, stats

import binmate
from simulator.process.streams import Streams
from simulator.process.wander import Wander
from tests.simulator.process.made import made, process_of
from tests.simulator.process.test_distributions import MOMENTS, table
from tests.support import assert_mean, normal, pair, write

ONE_SCALE = {"share": 0.65, "parts": 9}
TWO_SCALES = {"share": 0.8, "parts": 3, "slow_fraction": 0.25, "slow_parts": 60}
LAGS = (1, 2, 9, 40)
each_distribution = pytest.mark.parametrize(
    ("size", "mean", "variance", "skewness"),
    MOMENTS,
    ids=[own[0]["distribution"] for own in MOMENTS],
)


def wandering(size=None, **keys):
    write("sizes.csv", "id,size\na,0\nb,0\nc,0\nd,4\n")
    return process_of(size=size or normal(0, 1), **{"wander": ONE_SCALE} | keys)


def lagged(runs, lag):
    return (runs[:, lag:] * runs[:, :-lag]).mean(axis=1)


@each_distribution
def test_every_distribution_keeps_its_moments_and_quantiles(size, mean, variance, skewness):
    process = wandering(size)
    sizes = made(process)[..., 0]
    z = (sizes - mean) / math.sqrt(variance)
    for power, moment in enumerate([0, 1, skewness], 1):
        assert_mean((z**power).mean(axis=1), moment)
    independent = process.features[0].size.draw(np.random.default_rng(0), 400_000)
    for cut in np.quantile(independent, [0.02, 0.3, 0.6, 0.98]) + 1e-4:
        assert_mean((sizes < cut).mean(axis=1), np.mean(independent < cut))


@each_distribution
def test_the_quantiles_at_normal_scores_have_the_moments(size, mean, variance, skewness):
    scores = np.linspace(-7, 7, 280_000)
    weights = stats.norm.pdf(scores) * (scores[1] - scores[0])
    z = (wandering(size).features[0].size.at_score(scores) - mean) / math.sqrt(variance)
    assert [weights @ z**k for k in (1, 2, 3)] == pytest.approx([0, 1, skewness], abs=5e-4)


@pytest.mark.parametrize(
    ("wander", "formula"),
    [
        (ONE_SCALE, lambda k: 0.65 * math.exp(-k / 9)),
        (TWO_SCALES, lambda k: 0.6 * math.exp(-k / 3) + 0.2 * math.exp(-k / 60)),
        ({"share": 1, "parts": 0.5}, lambda k: math.exp(-2 * k)),
        ({"share": 0, "parts": 9}, lambda k: 0),
    ],
)
def test_the_scores_correlate_as_the_formula_says(wander, formula):
    sizes = made(wandering(table("gamma", mean=8, sd=4), wander=wander))[..., 0]
    scores = stats.norm.ppf(stats.gamma(4, scale=2).cdf(sizes))
    for lag in LAGS:
        assert_mean(lagged(scores, lag), formula(lag))


@pytest.mark.parametrize("parts", [0.3, 9, 1e5])
def test_blocks_join_into_one_autoregressive_series(parts):
    series = Wander(((1.0, parts),)).series(np.random.default_rng(0))
    found = np.concatenate([series(np.zeros(size)) for size in (1, 700, 0, 2299)])
    keeps, shocks = math.exp(-1 / parts), np.random.default_rng(0).standard_normal(3000)
    shocks[1:] *= math.sqrt(1 - keeps**2)
    assert found == pytest.approx(signal.lfilter([1], [1, -keeps], shocks), abs=1e-8)


def test_a_run_starts_anywhere_in_the_wander():
    firsts = made(wandering(wander={"share": 0.9, "parts": 1e6}), parts=1, runs=300)
    assert_mean(firsts.ravel() ** 2, 1)


def test_a_mixture_of_exact_sizes_gives_no_others():
    modes = [normal(1, 0), table("empirical", values=[2, 5])]
    sizes = made(wandering(table("mixture", of=[own | {"weight": 1} for own in modes])))[..., 0]
    assert set(sizes.ravel()) == {1, 2, 5}
    assert_mean((sizes == 2).mean(axis=1), 0.25)


def test_a_machine_keeps_nothing_of_the_parts_that_it_has_made():
    blocks = wandering(wander=TWO_SCALES).blocks(Streams(1, 1))
    tracemalloc.start()
    held = []
    for _ in range(2):
        deque(islice(blocks, 20), maxlen=0)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 4096 * 8  # the sizes of one block


def test_wear_and_the_gauge_come_on_top():
    drift = {"per_part": 0.01, "reset_every": 300, "start": "new"}
    worn = wandering(drift=drift, gauge={"sd": 0.5, "bias": 2})
    sizes, readings = made(worn)[..., 0], made(worn, what="readings")[..., 0]
    wear = 0.01 * (np.arange(sizes.shape[1]) % 300)
    assert sizes - wear == pytest.approx(made(wandering())[..., 0], abs=1e-5)
    assert_mean(lagged(readings - sizes - 2, 1), 0)
    assert_mean(((readings - wear - 2) ** 2).mean(axis=1), 1.25)


def made_on_the_line(scenario, replication=1):
    log = binmate.event_log(scenario, replication=replication)
    holes = log[(log.event == "made") & (log.component == "hole")]
    return [own["size"].to_numpy() for _, own in holes.groupby("where")]


def test_each_machine_wanders_on_its_own():
    scenario = pair({"matching.method": "fifo", "run.quantity": 400}, wander=ONE_SCALE, machines=2)
    runs = [made_on_the_line(scenario, number) for number in range(1, 21)]
    first, second = (np.array([own[machine][:190] for own in runs]) for machine in (0, 1))
    assert_mean((first * second).mean(axis=1), 0)
    assert_mean(lagged(np.vstack([first, second]), 1), 0.65 * math.exp(-1 / 9))


@pytest.mark.parametrize(
    "keys",
    [
        {"wander": TWO_SCALES},
        {"size": table("empirical", values=np.sin(range(500)).tolist(), order="as-measured")},
    ],
    ids=["wander", "replay"],
)
def test_designs_see_the_same_parts_on_any_number_of_workers(keys):
    other = {"matching.method": "same-bin", "matching.batch_size": 7, "run.quantity": 1500}
    (few,), (many,) = made_on_the_line(pair(**keys)), made_on_the_line(pair(other, **keys))
    assert few.tolist() == many[: len(few)].tolist()
    one, two = (binmate.run(pair(**keys), jobs=jobs).replications for jobs in (1, 2))
    assert one.equals(two)
    assert one["sd"].nunique() == len(one)


def test_the_means_of_batches_stray_as_the_formula_says():
    means = made(wandering(), parts=4000)[..., 0].reshape(-1, 80, 50).mean(axis=2)
    assert_mean((means**2).mean(axis=1), Wander(((0.65, 9),)).inflation(50) / 50)


@pytest.mark.parametrize(
    ("wander", "message"),
    [
        ({"share": 65, "parts": 9}, "wander.share"),
        ({"share": 0.5, "parts": 0}, "wander.parts"),
        ({"share": 0.5}, "wander.parts"),
        (ONE_SCALE | {"slow_parts": 90}, "go together"),
        (TWO_SCALES | {"slow_parts": 2}, "must not be less than parts"),
    ],
)
def test_an_impossible_wander_is_refused(wander, message):
    with pytest.raises(binmate.InputError, match=message):
        pair(wander=wander)
