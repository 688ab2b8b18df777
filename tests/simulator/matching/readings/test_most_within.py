"""`max-yield` by reading."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import binmate
from simulator.product.fit import Fit
from simulator.product.grades import Grades
from tests.simulator.matching.measured import every_mating, good, of_readings, random_batch
from tests.support import match

SHIMS = Grades("shim", np.array([-4.0, -1, 0, 5]), (0, 0.4), -1)


def most_pairs(batch):
    """By listing every pair of parts."""
    suits = good(batch, np.indices(batch.totals).transpose(1, 2, 0))
    return suits[linear_sum_assignment(suits, maximize=True)].sum()


@pytest.mark.parametrize("shape", ["pair", "spool", "taper"])
@pytest.mark.parametrize(
    "grades", [None, SHIMS, replace(SHIMS, by_reading=True), replace(SHIMS, coefficient=2)]
)
def test_two_components_make_the_most_that_any_matching_does(shape, grades):
    rng = np.random.default_rng(0)
    for _ in range(12):
        worth, margin = rng.integers(1, 150, 2), rng.choice([0.1, 0.3, 1, 3])
        batch = random_batch(rng, shape, worth, margin, grades, by_reading=True)
        plan = match("max-yield", batch)
        assert plan.proven_optimal
        assert plan.assemblies == most_pairs(batch)
        assert not plan.assemblies or good(batch, plan.picks).all()


def test_limits_may_be_open_on_one_side():
    readings = np.random.default_rng(0).uniform(0, 12, (2, 60, 2)).round(1)
    fits = [Fit((1, 0, -1, 0), limits=(2, np.inf)), Fit((0, 1, 0, -1), limits=(-np.inf, -3))]
    batch = of_readings(readings, fits, by_reading=True)
    assert 0 < match("max-yield", batch).assemblies == most_pairs(batch) < 60


@pytest.mark.parametrize("shape", ["three", "ring", "stack", "twin", "apart"])
def test_more_components_come_near_the_most_and_claim_only_what_is_proven(shape):
    rng, built, possible = np.random.default_rng(0), 0, 0
    for _ in range(12):
        batch = random_batch(rng, shape, 3, margin=2, by_reading=True)
        most, plan = good(batch, every_mating(batch)).sum(axis=1).max(), match("max-yield", batch)
        assert not plan.assemblies or good(batch, plan.picks).all()
        assert not plan.proven_optimal or plan.assemblies == most
        built, possible = built + plan.assemblies, possible + most
    assert possible > 12
    assert built >= 0.9 * possible


@pytest.mark.parametrize("shape", ["three", "ring", "stack", "twin"])
def test_readings_make_no_fewer_than_bins(shape):
    by_bin = random_batch(np.random.default_rng(0), shape, 100, margin=6.1)
    by_reading = replace(by_bin, settings=replace(by_bin.settings, by_reading=True))
    assert match("max-yield", by_reading).assemblies >= match("max-yield", by_bin).assemblies > 0


@pytest.mark.parametrize("order", [1, -1])
def test_older_parts_go_first_and_are_mated_near_the_target(order):
    fit = Fit((1, -1), limits=(-3, 3), target=0)
    batch = of_readings([[5, 7], [7.5, 5.5, 5, 7]][::order], [fit], by_reading=True)
    assert sorted(match("max-yield", batch).picks.tolist()) == [[0, 1], [1, 0]]


def test_it_needs_readings():
    settings = {"matching.method": "max-yield", "matching.select_by": "reading"}
    with pytest.raises(binmate.InputError, match='select_by: "reading" needs every part'):
        binmate.plan("spool", settings=settings)
