"""`fifo` and the simpler GAs, each against what it promises; and the check of every plan."""

import numpy as np
import pytest

from simulator.errors import RunError
from simulator.matching.picking import pick
from simulator.matching.plan import Plan, check
from simulator.product.fit import Fit
from tests.simulator.matching.measured import of_readings
from tests.support import CASE_1, CASE_2, match


def test_fifo_mates_parts_in_order_of_arrival():
    batch = of_readings([[10, 1, 4], [1, 1, 10, 4]], [Fit((1, 1))])
    assert match("fifo", batch).marks.tolist() == [[3, 0], [0, 0], [1, 3]]


def test_fifo_fills_one_assemblys_positions_before_the_next():
    batch = of_readings([[5, 6], [1, 1.1, 1.2, 7, 9]], [Fit((1, -1, -1))], positions=[1, 2])
    assert pick(match("fifo", batch), batch).readings.tolist() == [[5, 1, 1.1], [6, 1.2, 7]]


def test_single_stage_makes_what_each_groups_emptiest_bin_allows():
    plan = match("single-stage-ga", CASE_2)
    assert np.sort(plan.marks, axis=0).T.tolist() == [list(range(6))] * 3
    for group, count in zip(plan.marks, plan.counts, strict=True):
        assert count == min(held[b] for held, b in zip(CASE_2.counts, group, strict=True))


def test_one_pass_leaves_no_surplus_and_does_as_well_as_the_earlier_work():
    for case, quoted in ((CASE_1, 13), (CASE_2, 17.5)):
        plans = [match("one-pass-ga", case, seed) for seed in range(9)]
        assert {plan.assemblies for plan in plans} == {1000}
        assert np.median([plan.guaranteed_ranges(case.product) for plan in plans]) <= quoted


@pytest.mark.parametrize(
    ("count", "fault"),
    [(6, 'takes 6 parts from bin 1 of "part1", which holds 5'), (-1, "count of -1")],
)
def test_a_plan_that_the_stock_cannot_fill_is_refused(count, fault):
    with pytest.raises(RunError, match=fault):
        check(Plan(np.array([[0, 0]]), np.array([count])), CASE_1, "mine")
