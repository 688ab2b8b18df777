from dataclasses import replace

import numpy as np
import pytest

from simulator.matching.batch import Parts, Settings, Stock
from simulator.matching.methods import max_yield
from tests.simulator.matching import brute_force
from tests.simulator.matching.brute_force import SHAPES, matings, shaped_batch, within
from tests.support import batch_of, equal_edges, match


@pytest.mark.parametrize("shape", SHAPES)
def test_agrees_with_brute_force(shape):
    rng, built = np.random.default_rng(0), set()
    for turn in range(20):
        batch = shaped_batch(rng, shape, 3, turn % 2, graded=turn % 3 == 2, limited=True)
        plan = match("max-yield", batch)
        assert plan.assemblies == within(batch, matings(batch, 3)).sum(axis=1).max()
        assert plan.proven_optimal
        assert not plan.assemblies or within(batch, brute_force.of_plan(batch, plan)).all()
        built.add(plan.assemblies)
    assert len(built) > 1


@pytest.mark.parametrize("oldest", [0, 2])
def test_prefers_the_oldest_part(oldest):
    batch = batch_of([[1, 1, 1], [0, 1, 0]], equal_edges(6, 6, bins=3), limits=(0, 12), target=6)
    marks = np.array([oldest, 1, 2 - oldest]), np.array([1])
    stocks = tuple(Stock.of_parts(Parts(own, 2.0 * own[:, None] + 1), 3) for own in marks)
    assert match("max-yield", replace(batch, stocks=stocks)).marks.tolist() == [[oldest, 1]]
    assert match("max-yield", batch).marks.tolist() == [[1, 1]]  # of counts, the nearest the target


@pytest.mark.parametrize(("limits", "builds_nothing"), [((4, 7.9), True), ((4, 8), False)])
def test_says_beforehand_if_no_group_is_within_limits(limits, builds_nothing):
    batch = batch_of([[1, 1, 1]] * 2, equal_edges(6, 6, bins=3), limits=limits)
    assert bool(max_yield.caution(batch.product, Settings())) == builds_nothing
    assert (match("max-yield", batch).assemblies == 0) == builds_nothing
