import numpy as np
import pytest

from analysis.optimizing.pairs import Pairs, can_pair
from simulator.line.build import LineBuilder
from simulator.line.simulate import Line
from tests.support import normal, pair

KEYS = ["guaranteed_range", "worst_share", "assemblies", "surplus"]


@pytest.mark.parametrize("coefficient", [-1, 2])
@pytest.mark.parametrize(("quantity", "batch"), [(60, 100), (101, 25)])
def test_it_gives_the_guaranteed_range_of_the_line(coefficient, quantity, batch):
    settings = {
        "components.shaft.coefficient": coefficient,
        "components.shaft.edges": [-6, -5.5, -1, 0.5, 1.5, 6],
        "components.hole.size": normal(0.5, 2.5),
        "components.hole.gauge": {"resolution": 0.5},  # so that readings lie on edges
        "run.quantity": quantity,
        "matching.batch_size": batch,
    }
    model = LineBuilder().build(pair(settings)).model
    assert can_pair(model, KEYS)
    (score,) = Pairs(model, KEYS, range(1, 9)).scores(model.product)
    runs = [Line(model, number).run().metrics for number in range(1, 9)]
    np.testing.assert_allclose(score.table, [[run[key] for run in runs] for key in KEYS])
    assert len(set(score.table[0])) > 1


@pytest.mark.parametrize(
    "settings", [{"matching.allow_surplus": 0.1}, {"matching.method": "multistage-ga"}]
)
def test_it_is_only_for_plans_in_order_of_size(settings):
    assert not can_pair(LineBuilder().build(pair(settings)).model, KEYS)
