"""Bought-in graded parts, in `run`, `plan` and `compare`."""

import math

import numpy as np
import pytest
from scipy import stats

import binmate
from simulator.product.fit import Fit
from simulator.product.grades import Grades
from tests.support import assert_mean, metrics, normal, uniform, write


def shimmed(settings=(), **shim):
    """A gap of 0 to 100 µm, less a shim out of 5, 15, ... 95 µm."""
    gap = {"tolerance": [0, 100], "size": uniform(0, 100), "bins": 10}
    grades = {"grades": {"from": 5, "to": 95, "step": 10}, "tolerance": [0, 0], "coefficient": -1}
    return binmate.Scenario(
        unit="um",
        components={"gap": gap, "shim": grades | shim},
        assembly={"target": 0},
        matching={"method": "fifo", "batch_size": 100},
    ).with_settings(dict(settings))


@pytest.mark.parametrize("coefficient", [-1, -2])
def test_selection_by_reading_leaves_the_step_and_the_grades_own_tolerance(coefficient):
    step, width = 2.5, 2
    scenario = shimmed(
        {"components.gap.size": normal(50, 9)},
        grades={"from": 0, "to": 100, "step": step},
        tolerance=[0, width],
        coefficient=coefficient,
        select_by="reading",
    )
    found = metrics(scenario, 20)
    assert_mean(found.sd**2, coefficient**2 * (step**2 + width**2) / 12)
    assert_mean(found["mean"], 0)
    assert set(found.guaranteed_range) == {abs(coefficient) * (step + width)}
    assert (found.range <= found.guaranteed_range).all()


@pytest.mark.parametrize("select_by", ["reading", "bin"])
@pytest.mark.parametrize(("tie", "grade"), [("up", 5.42), ("down", 5.40)])
@pytest.mark.parametrize("clearance", [0.1, 0.2, 0.25, 0.3, 0.7, 1.1])
def test_a_tie_goes_the_stated_way(clearance, tie, grade, select_by):
    gap = round(5.410 + clearance, 3)
    stock = {"file": write("gap.csv", f"size\n{gap}\n")}
    shim = {"grades": {"from": 5.06, "to": 5.74, "step": 0.02}, "tolerance": [-0.002, 0.002]}
    scenario = binmate.Scenario(
        unit="mm",
        components={
            "gap": {"nominal": gap, "tolerance": [-0.03, 0.03], "bins": 3, "stock": stock},
            "shim": shim | {"coefficient": -1, "tie": tie, "select_by": select_by},
        },
        assembly={"target": clearance},
    )
    row = binmate.plan(scenario).picklist.iloc[0]
    assert row.shim_grade == grade
    assert row.stackup == pytest.approx(gap - grade)


def test_limits_by_reading_are_the_extremes_over_a_bin():
    rng = np.random.default_rng(0)
    for _ in range(100):
        sizes = np.sort(rng.uniform(0, 10, rng.integers(1, 6)))
        coefficient = rng.choice([-2, 1])
        fit = Fit((1,), target=3, grades=Grades("shim", sizes, (-0.1, 0.1), coefficient, True))
        edges = np.sort(rng.uniform(-10, 25, 2))
        every = np.linspace(*edges, 20_001)[:, None] + coefficient * sizes
        reached = every[np.arange(len(every)), abs(every - 3).argmin(axis=1)]
        own = 0.1 * abs(coefficient)
        limits = np.ravel(fit.whole_span(edges[:1], edges[1:]))
        assert limits == pytest.approx([reached.min() - own, reached.max() + own], abs=0.002)


def test_demand_and_stock_level_are_binomial():
    result = binmate.run(shimmed({"run.quantity": 5000}), replications=20, jobs=1)
    grades = result.grades
    assert grades["mean"].sum() == pytest.approx(5000)
    error = math.sqrt(5000 * 0.1 * 0.9 / 20)
    assert (abs(grades["mean"] - 500) < 4 * error).all()
    assert (grades.low < grades["mean"]).all()
    # Of 1,000 batches, the share that a stock covers is known to this standard error.
    reach = 4 * math.sqrt(0.95 * 0.05 / 1000)
    assert grades.stock.between(*stats.binom(100, 0.1).ppf([0.95 - reach, 0.95 + reach])).all()


def test_unused_grades_and_assemblies_that_no_grade_can_save():
    scenario = shimmed({"assembly.limits": [-5, 5]}, grades=[5, 15, 25, 35, 45, 55, 65, 500])
    result = binmate.run(scenario, replications=12, jobs=1)
    assert result.to_dict()["grades"]["unused"] == [500]
    found = result.replications
    assert_mean(found.beyond_grades, 300)
    assert found.beyond_grades.to_numpy() == pytest.approx(1000 * (1 - found["yield"]))


def test_the_chart_gives_each_pair_of_marks_its_nearest_grade():
    result = binmate.plan("crank-bearing")
    chart = result.to_dict()["grades"]["chart"]
    assert len(chart) == 16
    for cell in chart:
        housing, journal = cell["bins"].values()
        room = (59 + 0.006 * (housing - 0.5)) - (54.976 + 0.006 * (journal - 0.5))
        assert room - 2 * cell["grade"] == pytest.approx(0.036)
        assert cell["upper"] - cell["lower"] == pytest.approx(0.006 + 0.006 + 2 * 0.003)
    assert result.grades["count"].sum() == result.assemblies == 200


def test_grades_can_be_compared():
    result = binmate.compare(
        shimmed(), {"components.shim.grades.step": [30, 10]}, best="sd", replications=4
    )
    assert result.best == [1]
