import numpy as np

from simulator.matching.methods import multistage_ga
from simulator.matching.plan import Plan
from tests.simulator.matching.measured import random_batch
from tests.support import CASE_1, CASE_2, batch_of, equal_edges, match


def stage_sizes(plan):
    return np.bincount(plan.stages, plan.counts)[1:].tolist()


def window(plan, batch):
    return tuple(np.ravel(plan.windows(batch.product)))


def test_stage_sizes_are_the_papers():
    assert stage_sizes(match("multistage-ga", CASE_1)) == [30, 12, 30, 138, 192, 186, 78, 334]
    assert stage_sizes(match("multistage-ga", CASE_2)) == [
        *(54, 6, 12, 228, 102, 48, 198, 18, 144, 120, 18, 12),
        40,
    ]


def test_case_1_is_11_on_every_seed():
    assert {window(match("multistage-ga", CASE_1, seed), CASE_1) for seed in range(50)} == {
        (10, 21)
    }


def test_case_2_reaches_the_papers_figure_on_a_good_seed():
    found = [np.ptp(window(match("multistage-ga", CASE_2, seed), CASE_2)) for seed in range(50)]
    assert min(found) <= 14.5
    assert np.median(found) <= 15.5


def test_the_papers_chromosome_scores_as_published():
    bins = np.array([list(map(int, own)) for own in ["465423", "641325", "125463"]]).T - 1
    assert window(Plan(bins, np.ones(6, int)), CASE_2) == (18.5, 28)


def test_stages_stop_before_a_lender_runs_short():
    def stages(first):
        return list(multistage_ga.stages(batch_of([first, [3, 3, 3]], equal_edges(6, 6, bins=3))))

    # Bin 1 would have to give 3 for itself and 3 for the empty slot, but holds 5.
    assert stages([5, 0, 4]) == []
    assert len(stages([6, 0, 3])) == 1


def test_the_ga_has_stages_of_its_own_with_features_and_positions():
    batch = random_batch(np.random.default_rng(0), "twin", 400)
    plan, unsorted = match("multistage-ga", batch), match("fifo", batch)
    assert 0 < plan.assemblies_by_exact < plan.assemblies == 400
    assert plan.worst_share(batch.product) < unsorted.worst_share(batch.product)
