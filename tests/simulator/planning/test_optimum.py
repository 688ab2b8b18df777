import numpy as np
import pytest

from simulator.matching.registry import find_method
from simulator.planning.optimum import optimality
from tests.simulator.matching import brute_force
from tests.simulator.matching.brute_force import matings, shaped_batch, worst_shares
from tests.support import CASE_1, match


def test_the_bound_is_for_as_many_assemblies_and_exacts_share_for_all():
    plan = match("same-bin", CASE_1)
    found = optimality(CASE_1, plan, find_method("same-bin"))
    assert plan.assemblies < 822
    assert found.share_bound <= 7 / 30
    assert found.share_under_exact == pytest.approx(11 / 30)
    assert not found.proven_optimal


@pytest.mark.parametrize("method", ["exact", "fifo", "max-yield", "single-stage-ga"])
def test_what_is_claimed_agrees_with_brute_force(method):
    rng, flags = np.random.default_rng(0), set()
    for turn in range(30):
        batch = shaped_batch(rng, ["chain", "spool"][turn % 2], 3, spare=2, limited=True)
        if not (plan := match(method, batch)).assemblies:
            continue
        found, every = optimality(batch, plan, find_method(method)), matings(batch, plan.assemblies)
        shares = worst_shares(batch, every)
        if found.limits_first:
            risk = brute_force.risks(batch, brute_force.of_plan(batch, plan))
            assert found.share_bound > shares.min()
            shares = shares[brute_force.risks(batch, every) <= risk]
        assert found.share_bound == pytest.approx(shares.min())
        assert found.bound_is_optimum
        assert found.share_under_exact == match("exact", batch).worst_share(batch.product)
        flags.add(found.limits_first)
    assert False in flags
    assert True in flags or method == "fifo"
