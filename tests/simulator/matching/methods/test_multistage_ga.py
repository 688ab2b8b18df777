import numpy as np
import pytest

from simulator.matching.batch import GaSettings
from simulator.matching.genetic import ga
from simulator.matching.methods import multistage_ga
from simulator.matching.plan import Plan
from tests.support import CASE_1, CASE_2, batch_of, equal_edges, match


def stage_sizes(plan):
    return np.bincount(plan.stages, plan.counts)[1:].tolist()


def test_stage_sizes_are_the_papers():
    assert stage_sizes(match("multistage-ga", CASE_1)) == [30, 12, 30, 138, 192, 186, 78, 334]
    assert stage_sizes(match("multistage-ga", CASE_2)) == [
        *(54, 6, 12, 228, 102, 48, 198, 18, 144, 120, 18, 12),
        40,
    ]


def test_case_1_is_11_on_every_seed():
    windows = {match("multistage-ga", CASE_1, seed).window(CASE_1) for seed in range(50)}
    assert windows == {(10, 21)}


def test_case_2_reaches_the_papers_figure_on_a_good_seed():
    found = [match("multistage-ga", CASE_2, seed).guaranteed_range(CASE_2) for seed in range(50)]
    assert min(found) <= 14.5
    assert np.median(found) <= 15.5


def test_the_papers_chromosome_scores_as_published():
    bins = np.array([list(map(int, own)) for own in ["465423", "641325", "125463"]]).T - 1
    assert Plan(bins, np.ones(6, int)).window(CASE_2) == (18.5, 28)


def test_the_fullest_bin_stands_in_for_empty_and_missing_ones():
    slots = ga.fill_slots([np.array([4, 0, 4, 1]), np.array([2, 7])])
    assert slots.tolist() == [[0, 0, 2, 3], [0, 1, 1, 1]]


def test_stages_stop_before_a_lender_runs_short():
    # Bin 1 would have to give 3 for itself and 3 for the empty slot, but holds 5.
    assert list(multistage_ga.stages([np.array([5, 0, 4]), np.array([3, 3, 3])])) == []
    assert len(list(multistage_ga.stages([np.array([6, 0, 3]), np.array([3, 3, 3])]))) == 1


@pytest.mark.parametrize("width", [6, 6e6])
def test_the_ga_finds_the_compensating_order_however_large_the_ranges(width):
    batch = batch_of([[1] * 5] * 2, equal_edges(width, width, bins=5))
    found = ga.evolve(batch, ga.fill_slots(batch.counts), np.random.default_rng(0))
    assert found.slots.sum(axis=0).tolist() == [4] * 5
    assert found.generations > GaSettings.patience
