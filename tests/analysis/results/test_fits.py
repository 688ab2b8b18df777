"""Results with several fits: their JSON, their frames, and the metrics that steer a study."""

import numpy as np
import pytest

import binmate
from tests.support import normal, pair

SIZE = {"tolerance": [-3, 3], "size": normal(0, 1), "bins": 2}
OF_ONE_FIT = ("lower", "upper", "guaranteed_range", "lower_bound", "gap", "range", "grades")


def twin(**settings):
    """A block with two bores takes two pistons, and under the second a pair of shims."""
    scenario = binmate.Scenario(
        unit="um",
        components={
            "block": {"features": {"x": SIZE, "y": SIZE}, "stock": {"counts": [[3, 1], [0, 4]]}},
            "piston": SIZE | {"per_assembly": 2, "stock": {"counts": [7, 11]}},
            "shim": {"grades": [-1, 0, 1], "tolerance": [-0.1, 0.1], "per_assembly": 2},
        },
        fits={
            "front": {"terms": {"block.x": 1, "piston.1": -1}, "limits": [-4, 4]},
            "rear": {"terms": {"block.y": 1, "piston.2": -1, "shim": 1}, "limits": [-3, 9]},
        },
        matching={"method": "exact", "batch_size": 20},
        run={"quantity": 40, "replications": 2},
    )
    return scenario.with_settings(settings)


def test_a_plan_keeps_each_fits_figures_under_its_name():
    result = binmate.plan(twin())
    found = result.to_dict()
    assert [found[key] for key in OF_ONE_FIT] == [None] * len(OF_ONE_FIT)
    assert list(found["groups"][0]["bins"]) == ["block.x", "block.y", "piston.1", "piston.2"]
    for name, width in (("front", 8), ("rear", 12)):
        spans = [group["fits"][name] for group in found["groups"]]
        own = max(span["upper"] for span in spans) - min(span["lower"] for span in spans)
        assert found["fits"][name]["guaranteed_range"] == own
        assert found["fits"][name]["share"] == pytest.approx(own / width)
    assert found["worst_share"] == max(own["share"] for own in found["fits"].values())
    assert found["counts"] == {"block": [[3, 1], [0, 4]], "piston": [7, 11]}
    assert found["surplus"] == {"block": 0, "piston": 2}
    assert np.sum(found["surplus_by_bin"]["piston"]) == 2
    assert result.grades["count"].sum() == 2 * result.assemblies
    assert {"piston.2_bin", "front_lower", "rear_grade"} <= set(result.groups)


def test_a_run_keeps_each_fits_metrics_under_its_name():
    result = binmate.run(twin(), jobs=1)
    found = result.to_dict()
    assert found["metrics"]["sd"] == {"mean": None, "ci": None}
    assert found["fits"]["rear"]["sd"]["mean"] == result.replications["fits.rear.sd"].mean()
    assert found["metrics"]["yield"]["mean"] <= found["fits"]["front"]["yield"]["mean"]
    assert found["grades"] is found["fits"]["front"]["grades"] is None
    assert sum(own["mean"] for own in found["fits"]["rear"]["grades"]["demand"]) == 2 * 40


def test_the_only_fit_is_at_the_top_and_under_its_name():
    found = binmate.compare(pair(), {"binning.bins": [2, 8]}, best="fits.assembly.sd", jobs=1)
    design = found.to_dict()["designs"][1]
    assert design["fits"]["assembly"]["sd"] == design["metrics"]["sd"]
    assert found.best == [1]


def test_one_fit_can_steer_a_study():
    vary = {"components.block.features.x.size.sd": [1.5, 0.1], "matching.method": ["fifo"]}
    result = binmate.compare(twin(), vary, best="fits.front.sd", replications=5, jobs=1)
    assert result.best == [1]
    assert 'the best on SD of the stack-up in "front"' in result.findings[0]
    strict = binmate.compare(twin(), vary, best="wip", require="fits.rear.sd <= 0.01", jobs=1)
    assert strict.best == []


def test_designs_may_have_different_fits():
    one = {"both": {"terms": {"block.x": 1, "block.y": 1, "piston": -1, "shim": 1}, "target": 0}}
    vary = {"fits": [twin().to_dict()["fits"], one]}
    result = binmate.compare(twin(), vary, best="fits.front.sd", jobs=1)
    assert result.best == [0]
    assert result.designs["fits.front.sd"].isna().tolist() == [False, True]
    assert result.designs["sd"].isna().tolist() == [True, False]
    assert "not ranked" in " ".join(result.findings)


@pytest.mark.parametrize(
    ("aims", "message"),
    [
        ({"best": "sd"}, "sd belongs to one fit.* fits.front.sd and fits.rear.sd"),
        ({"require": "range <= 3"}, "require: range belongs to one fit"),
        ({"best": "fits.frnot.sd"}, 'names no fit.*mean "front"'),
        ({"best": "fits.front.wip"}, "unknown metric"),
        ({"best": "fits.front.beyond_grades"}, "needs a component with grades"),
        ({"best": "misses"}, "a part at a time"),
        ({"settings": {"run.precision.metric": "sd"}}, "run.precision: sd belongs to one fit"),
    ],
)
def test_a_metric_that_the_study_will_not_have_is_refused(aims, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.compare(twin(), {"matching.batch_size": [10, 20]}, jobs=1, **aims)
