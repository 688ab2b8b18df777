from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from simulator.matching.batch import GaSettings
from simulator.matching.genetic import ga, kernel
from simulator.matching.genetic.slots import deal, fill_slots
from simulator.matching.plan import Plan
from simulator.product.grades import Grades
from tests.simulator.matching.measured import random_batch
from tests.support import batch_of, equal_edges

SHIMS = Grades("shim", np.array([-4.0, -1, 0, 5]), (0, 0.4), -1)


def test_the_fullest_bin_stands_in_for_empty_and_missing_ones():
    batch = batch_of([[4, 0, 4, 1], [2, 7]], [range(5), range(3)])
    assert fill_slots(batch.product, batch.counts).tolist() == [[0, 0, 2, 3], [0, 1, 1, 1]]


def test_marks_that_no_part_has_get_no_slot():
    product = random_batch(np.random.default_rng(0), "spool", 1).product
    counts = [np.bincount(own, minlength=16) for own in ([1, 3, 9, 12, 15], [7, 7, 2])]
    assert fill_slots(product, counts).tolist() == [[1, 3, 9, 12, 15], [2, 7, 7, 7, 7]]


def test_positions_get_equal_shares_of_every_mark():
    batch = random_batch(np.random.default_rng(0), "stack", 25)
    _, first, second = deal(batch)
    assert (first.sum(), second.sum()) == (25, 25)
    assert (first + second).tolist() == batch.counts[1].tolist()
    assert abs(first - second).max() == 1


@pytest.mark.parametrize("width", [6, 6e6])
def test_the_ga_finds_the_compensating_order_however_large_the_ranges(width):
    batch = batch_of([[1] * 5] * 2, equal_edges(width, width, bins=5))
    found = ga.evolve(batch, fill_slots(batch.product, batch.counts), np.random.default_rng(0))
    assert found.slots.sum(axis=0).tolist() == [4] * 5
    assert found.generations > GaSettings.patience


@pytest.mark.parametrize("grades", [None, SHIMS])
def test_it_finds_the_least_worst_share_of_a_few_slots(grades):
    rng = np.random.default_rng(0)
    for _ in range(10):
        batch = random_batch(rng, "taper", 1, grades=grades)
        slots, ones = rng.integers(16, size=(2, 5)), np.ones(5, int)
        every = (Plan(np.column_stack([slots[0], own]), ones) for own in permutations(slots[1]))
        found = Plan(ga.evolve(batch, slots, rng).slots.T, ones)
        least = min(plan.worst_share(batch.product) for plan in every)
        assert found.worst_share(batch.product) == pytest.approx(least)


@pytest.mark.parametrize("by_reading", [False, True])
@pytest.mark.parametrize("tie_up", [False, True])
@pytest.mark.parametrize("coefficient", [-1, 2])
def test_it_gives_a_group_the_grade_that_the_fit_does(by_reading, tie_up, coefficient):
    grades = replace(SHIMS, by_reading=by_reading, tie_up=tie_up, coefficient=coefficient)
    rng = np.random.default_rng(0)
    product = random_batch(rng, "spool", 1, grades=replace(grades, tolerance=(-1, 1))).product
    fit, grading = product.fits[0], ga._grading(product)
    low, high = np.sort(rng.integers(-24, 24, (2, 200)) / 2, axis=0)  # many fall on a tie
    found = [kernel.with_grade(grading, 0, *span) for span in zip(low, high, strict=True)]
    wanted = np.transpose(fit.whole_span(low + fit.offset, high + fit.offset))
    shift = found - wanted  # which, being the same for all groups, changes no range
    assert np.ptp(shift) < 1e-4
