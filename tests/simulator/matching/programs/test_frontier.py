import numpy as np
import pytest

import binmate
from simulator.matching.programs import frontier
from tests.simulator.matching import brute_force
from tests.simulator.matching.brute_force import matings, random_batch, shaped_batch, worst_shares
from tests.support import match


@pytest.mark.parametrize("method", ["exact", "fifo"])
@pytest.mark.parametrize(
    ("scenario", "table"),
    [
        ("shaft-hole", {11: 1000, 10: 995, 9: 969, 8: 898, 7: 822}),
        ("gearbox", {9.5: 1000, 9: 984, 8.5: 794}),
    ],
)
def test_the_papers_counts(scenario, table, method):
    steps = binmate.plan(scenario, settings={"matching.method": method}).to_dict()["frontier"]
    assert [(step["guaranteed_range"], step["assemblies"]) for step in steps] == [*table.items()]


@pytest.mark.parametrize("limited", [False, True])
@pytest.mark.parametrize("shape", ["chain", "spool", "twin"])
def test_agrees_with_brute_force_and_buys_nothing_with_rejects(shape, limited):
    rng = np.random.default_rng(0)
    for turn in range(10):
        batch = shaped_batch(rng, shape, 4, turn % 2, graded=turn % 3 == 2, limited=limited)
        full = match("exact", batch)
        expected = [(4, full.worst_share(batch.product))]
        for size in (3, 2, 1):
            every = matings(batch, size)
            if limited:
                ration = brute_force.risks(batch, brute_force.of_plan(batch, full))
                every = every[brute_force.risks(batch, every) <= ration]
            if (share := worst_shares(batch, every).min()) < expected[-1][1] - 1e-9:
                expected.append((size, share))
        assert np.array(frontier.steps(batch, full, 1)) == pytest.approx(np.array(expected))
        plan = frontier.with_surplus(batch, full, 1)
        assert (plan.assemblies, plan.share_bound) == pytest.approx(expected[-1])


def test_sections_give_way_together():
    rng = np.random.default_rng(0)
    for _ in range(10):
        batch = shaped_batch(rng, "apart", 4)
        least = {size: worst_shares(batch, matings(batch, size)).min() for size in (4, 3, 2)}
        steps = [(n, share) for n, share in least.items() if share < least.get(n + 1, 9) - 1e-9]
        assert np.array(frontier.steps(batch, match("exact", batch), 2)) == pytest.approx(
            np.array(steps)
        )


def test_past_its_budget_it_gives_fewer_steps_that_are_still_true(monkeypatch):
    batch = random_batch(np.random.default_rng(5), 3, 300, most_bins=6)
    full = match("exact", batch)
    every = frontier.steps(batch, full, 30)
    monkeypatch.setattr(frontier, "MAX_WORK", -1)
    monkeypatch.setattr(frontier, "_FEW_GROUPS", 0)
    few = frontier.steps(batch, full, 30)
    assert 1 < len(few) < len(every)
    for size, share in few:
        assert size == max(most for most, within in every if within <= share + 1e-9)
