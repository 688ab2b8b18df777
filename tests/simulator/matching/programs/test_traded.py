"""Products too large to list. Small ones stand in for them where the optimum must be known."""

import numpy as np
import pytest
from scipy import stats

import binmate
from simulator.matching.programs import exchange, frontier, risk
from simulator.matching.programs.rearrange import rearrange
from simulator.matching.programs.traded import plans
from tests.simulator.matching.brute_force import shaped_batch
from tests.support import batch_of, equal_edges, match


@pytest.fixture
def unlisted(monkeypatch):
    def solve(method, batch):
        with monkeypatch.context() as patch:
            patch.setattr(exchange, "MAX_GROUPS", 0)
            patch.setattr(plans, "MAX_WORK", 300)
            return match(method, batch)

    return solve


@pytest.mark.parametrize("shape", ["chain", "ring", "stack", "twin", "uneven"])
def test_the_plan_and_its_bound_enclose_the_optimum(unlisted, shape):
    rng = np.random.default_rng(0)
    for spare, graded in ((0, False), (20, True)):
        batch = shaped_batch(rng, shape, 60, spare, graded, bins=(3, 4))
        optimum, plan = match("exact", batch).share_bound, unlisted("exact", batch)
        assert plan.assemblies == 60
        assert plan.share_bound - 1e-9 <= optimum <= plan.worst_share(batch.product) + 1e-9
        assert plan.worst_share(batch.product) <= rearrange(batch, 60).worst_share(batch.product)


@pytest.mark.parametrize("shape", ["chain", "ring", "twin"])
def test_limits_are_heeded_nearly_as_well_as_from_a_list(unlisted, shape):
    batch = shaped_batch(np.random.default_rng(0), shape, 100, 30, limited=True, bins=(3, 4))
    most, plan = match("max-yield", batch).assemblies, unlisted("max-yield", batch)
    assert 0 < most - 2 <= plan.assemblies <= most
    assert risk.of_plan(batch.product, plan) == 0
    least, own = (risk.of_plan(batch.product, solve("exact", batch)) for solve in (match, unlisted))
    assert own <= least + 2 * risk.CERTAIN


def test_a_plan_that_must_have_rejects_is_still_narrowed(unlisted):
    batch = shaped_batch(np.random.default_rng(1), "spool", 100, 30, limited=True, bins=(3, 4))
    best, plan = match("exact", batch), unlisted("exact", batch)
    assert risk.of_plan(batch.product, plan) == risk.of_plan(batch.product, best) > 0
    assert plan.worst_share(batch.product) <= 1.2 * best.worst_share(batch.product)


def test_eight_components_of_eight_equal_probability_bins_come_within_two_percent():
    inner = stats.norm.ppf(np.arange(1, 8) / 8)
    edges = [sd * np.array([-3 - sd / 9, *inner, 3]) for sd in np.linspace(2, 5, 8)]
    batch = batch_of([[125] * 8] * 8, edges)
    plan = match("exact", batch)
    assert plan.assemblies == 1000
    assert plan.share_bound <= plan.worst_share(batch.product) <= 1.02 * plan.share_bound


def test_twelve_components_of_a_million_parts_get_a_plan_near_its_bound_and_a_frontier():
    rng = np.random.default_rng(0)
    counts = rng.multinomial(10**6, stats.binom.pmf(range(12), 11, 0.5), 12)
    batch = batch_of(counts, equal_edges(*range(12, 24), bins=12))
    plan = match("exact", batch)
    assert plan.assemblies == 10**6
    assert plan.share_bound <= plan.worst_share(batch.product) <= 1.02 * plan.share_bound
    assert frontier.steps(batch, plan, 800_000)[0][0] == 10**6


def test_an_engine_is_proven_by_its_features_taken_apart():
    found = binmate.plan("engine").to_dict()
    assert found["proven_optimal"]
    assert found["worst_share_gap"] == 0
    assert "may then not be the best" not in " ".join(found["notes"])
    assert found["frontier"][-1]["assemblies"] < found["assemblies"] == 200
