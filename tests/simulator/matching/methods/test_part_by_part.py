from dataclasses import replace

import numpy as np
import pytest

from simulator.matching.batch import Parts, Stock
from simulator.product.grades import Grades
from tests.simulator.matching.measured import (
    SHAPES,
    every_mating,
    good,
    random_batch,
    stackups,
    worst_share,
)
from tests.support import CASE_2, match


@pytest.mark.parametrize("worth", [(6, 6), (4, 7), (7, 3)])
def test_it_is_optimal_for_two_components(worth):
    rng = np.random.default_rng(0)
    for _ in range(20):
        batch = random_batch(rng, "pair", worth)
        best, plan = worst_share(batch, every_mating(batch)).min(), match("part-by-part", batch)
        assert worst_share(batch, plan.picks) == pytest.approx(best)
        assert plan.proven_optimal or not batch.balanced


@pytest.mark.parametrize("shape", SHAPES)
def test_its_bound_holds_and_it_beats_nearly_every_other_mating(shape):
    rng, beaten_by = np.random.default_rng(0), []
    for _ in range(8):
        batch = random_batch(rng, shape, 5 if shape in ("pair", "spool", "taper") else 3)
        every, plan = worst_share(batch, every_mating(batch)), match("part-by-part", batch)
        reached = worst_share(batch, plan.picks)
        assert plan.share_bound <= every.min() + 1e-6
        assert not plan.proven_optimal or reached == pytest.approx(every.min())
        beaten_by.append(np.mean(every < reached - 1e-6))
    assert np.mean(beaten_by) < 0.02


@pytest.mark.parametrize("shape", ["pair", "spool", "taper", "apart"])
@pytest.mark.parametrize("grades", [None, Grades("shim", np.array([-4.0, 0, 5]), (0, 0), -1, True)])
def test_with_parts_to_spare_it_makes_the_fewest_rejects(shape, grades):
    rng, seen = np.random.default_rng(0), set()
    for _ in range(15):
        worth = rng.permutation([3, 3, 3, 4] if shape == "apart" else [4, 6])
        batch = random_batch(rng, shape, worth, rng.choice([0.3, 1.5]), grades)
        most = good(batch, every_mating(batch)).sum(axis=1).max()
        plan = match("part-by-part", batch)
        assert (plan.assemblies, good(batch, plan.picks).sum()) == (batch.size, most)
        seen.add(most)
    assert len(seen) > 1


def test_of_the_plans_without_rejects_it_takes_the_narrowest():
    rng, limits_decided = np.random.default_rng(0), 0
    for _ in range(60):
        batch = random_batch(rng, "pair", (3, 9), margin=1.5)
        every = every_mating(batch)
        shares, within = worst_share(batch, every), good(batch, every).all(axis=1)
        if within.any():
            reached = worst_share(batch, match("part-by-part", batch).picks)
            assert reached == pytest.approx(shares[within].min())
            limits_decided += shares[within].min() > shares.min() + 1e-6
    assert limits_decided > 3


def test_it_takes_case_2_below_a_tenth_of_a_micrometre():
    rng, found = np.random.default_rng(0), []
    for seed in range(9):
        stocks = []
        for dimension, held in zip(CASE_2.product.dimensions, CASE_2.counts, strict=True):
            marks = np.arange(6).repeat(held)
            readings = rng.uniform(dimension.edges[marks], dimension.edges[marks + 1])
            stocks.append(Stock.of_parts(Parts(marks, readings[:, None]), 6))
        batch = replace(CASE_2, stocks=tuple(stocks))
        found.append(np.ptp(stackups(batch, match("part-by-part", batch, seed).picks)))
    assert np.median(found) < 0.1


def test_many_parts_with_two_features_find_their_twins():
    """The spools are the sleeves in another order, so that a range of zero can be had."""
    rng = np.random.default_rng(0)
    batch = random_batch(rng, "spool", 1000)
    sleeves, order = batch.stocks[0], rng.permutation(1000)
    spools = Stock.of_parts(Parts(*(own[order] for own in sleeves.parts)), 16)
    batch = replace(batch, stocks=(sleeves, spools))
    assert worst_share(batch, match("part-by-part", batch).picks) == 0
