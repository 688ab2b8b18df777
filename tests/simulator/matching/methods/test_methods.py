"""The methods other than `exact` and the multistage GA, each against what it promises."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from simulator.errors import RunError
from simulator.matching.batch import Stock
from simulator.matching.plan import Plan, check
from simulator.product.binning import assign
from simulator.product.fit import Grades
from tests.simulator.matching.brute_force import limits, matings, random_batch
from tests.support import CASE_1, CASE_2, batch_of, equal_edges, match


def measured(readings, edges, coefficients=None, **chain):
    empty = batch_of([[0] * (len(own) - 1) for own in edges], edges, coefficients, **chain)
    stocks = []
    for stock, own in zip(empty.stocks, readings, strict=True):
        bins = assign(np.array(own, float), stock.edges)
        counts = np.bincount(bins, minlength=len(stock.counts))
        stocks.append(Stock(stock.name, stock.edges, counts, bins, np.array(own, float)))
    return replace(empty, stocks=tuple(stocks))


def true_range(plan, batch):
    sizes = [stock.readings[own] for stock, own in zip(batch.stocks, plan.picks.T, strict=True)]
    return np.ptp(batch.chain.machined(sizes))


def test_fifo_mates_parts_in_order_of_arrival():
    batch = measured([[5, 1, 3], [1, 1, 5, 3]], equal_edges(6, 6, bins=3))
    assert match("fifo", batch).bins.tolist() == [[2, 0], [0, 0], [1, 2]]


def test_same_bin_takes_the_compensating_bin():
    adding = match("same-bin", CASE_1)
    assert adding.bins.tolist() == [[b, 5 - b] for b in range(6)]
    assert adding.counts.tolist() == [7, 67, 260, 370, 111, 5]

    subtracting = match("same-bin", batch_of(CASE_1.counts, CASE_1.edges, [1, -1]))
    assert subtracting.bins.tolist() == [[b, b] for b in range(6)]
    assert subtracting.counts.tolist() == [5, 67, 260, 331, 98, 7]


def test_single_stage_makes_what_each_groups_emptiest_bin_allows():
    plan = match("single-stage-ga", CASE_2)
    assert np.sort(plan.bins, axis=0).T.tolist() == [list(range(6))] * 3
    for group, count in zip(plan.bins, plan.counts, strict=True):
        assert count == min(held[b] for held, b in zip(CASE_2.counts, group, strict=True))


def test_one_pass_leaves_no_surplus_and_does_as_well_as_the_earlier_work():
    for case, quoted in ((CASE_1, 13), (CASE_2, 17.5)):
        plans = [match("one-pass-ga", case, seed) for seed in range(9)]
        assert {plan.assemblies for plan in plans} == {1000}
        assert np.median([plan.guaranteed_range(case) for plan in plans]) <= quoted


@pytest.mark.parametrize("graded", [False, True])
def test_max_yield_agrees_with_brute_force(graded):
    rng, built = np.random.default_rng(0), set()
    grades = Grades("shim", np.array([0.0, 3, 6]), (0, 0.5), -1.0) if graded else None
    for _ in range(80):
        components = rng.integers(2, 4)
        batch = random_batch(rng, components, rng.integers(3, 6, components))
        lower, upper = limits(batch, [rng.integers(len(held)) for held in batch.counts])
        lower, upper = lower - rng.integers(4), upper + rng.integers(4)
        chain = replace(
            batch.chain, limits=(lower, upper), target=(lower + upper) / 2, grades=grades
        )
        batch = replace(batch, chain=chain)

        every, plan = matings(batch, batch.size), match("max-yield", batch)
        most = ((every[..., 0] >= lower) & (every[..., 1] <= upper)).sum(axis=1).max()
        assert plan.assemblies == most
        assert plan.proven_optimal
        assert all(lower <= end <= upper for group in plan.bins for end in limits(batch, group))
        built.add(most)
    assert built >= {0, 1, 2, 3, 4}


@pytest.mark.parametrize("oldest", [1, 5])
def test_max_yield_prefers_the_oldest_part(oldest):
    batch = measured([[oldest, 3, 6 - oldest], [3]], equal_edges(6, 6, bins=3), limits=(0, 12))
    assert match("max-yield", batch).bins.tolist() == [[oldest // 2, 1]]


@pytest.mark.parametrize("totals", [(6, 6), (4, 7), (7, 3)])
def test_part_by_part_is_optimal_for_two_components(totals):
    rng = np.random.default_rng(0)
    for _ in range(20):
        readings = [rng.uniform(0, 10, n).round(2) for n in totals]
        batch = measured(readings, equal_edges(10, 10), [1, -1])
        few, many = sorted(readings, key=len)
        best = np.ptp(np.array(list(permutations(many, len(few)))) - few, axis=1).min()
        plan = match("part-by-part", batch)
        assert true_range(plan, batch) == pytest.approx(best)
        assert plan.lower_bound <= best + 1e-6


def test_part_by_part_takes_case_2_below_a_tenth_of_a_micrometre():
    rng = np.random.default_rng(0)
    found = []
    for seed in range(9):
        readings = [
            rng.uniform(np.repeat(own.edges[:-1], own.counts), np.repeat(own.edges[1:], own.counts))
            for own in CASE_2.stocks
        ]
        batch = measured(readings, CASE_2.edges)
        found.append(true_range(match("part-by-part", batch, seed), batch))
    assert np.median(found) < 0.1


@pytest.mark.parametrize(
    ("bins", "counts", "fault"),
    [
        ([[0, 0]], [6], 'takes 6 parts from bin 1 of "part1", which holds 5'),
        ([[0, 6]], [1], 'names bin 7 of "part1"'),
        ([[-1, 0]], [1], 'names bin 0 of "part0"'),
        ([[0, 0]], [-1], "count of -1"),
    ],
)
def test_a_plan_that_the_stock_cannot_fill_is_refused(bins, counts, fault):
    with pytest.raises(RunError, match=fault):
        check(Plan(np.array(bins), np.array(counts)), CASE_1, "mine")
