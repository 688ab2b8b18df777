"""The stand-in gives what the line gives, and knows where it would not."""

import pytest

import binmate
from simulator.line import stand_in
from simulator.line.build import LineBuilder
from simulator.line.simulate import Line
from simulator.outcomes.metrics import metric_keys
from tests.support import exponential, normal, outcomes, pair

SHORT = {"run.quantity": 130, "matching.batch_size": 50}
LIMITED = SHORT | {"assembly.limits": [-1, 1], "components.shaft.size": normal(0.3, 3)}
WORN = {"per_part": 0.01, "reset_every": 70}


def model_of(scenario):
    return LineBuilder().build(scenario).model


def assert_same(scenario, but=()):
    model = model_of(scenario)
    keys = metric_keys([fit.name for fit in model.product.fits])
    known = [key for key in keys if stand_in.can_stand_in(model, [key])]
    known = [key for key in known if not key.endswith(but)]
    assert {"surplus", "worst_share"} <= set(known)
    line = Line(model, 2).run().metrics
    quick = stand_in.metrics(model, 2, stand_in.draw(model, 2))
    assert {key: quick.get(key) for key in known} == pytest.approx({k: line[k] for k in known})


@pytest.mark.parametrize(
    "settings",
    [
        {"matching.method": "exact", "matching.allow_surplus": 0.1},
        {"matching.method": "multistage-ga"},
        {"matching.method": "same-bin"},
        {"matching.method": "same-bin", "matching.leftovers": "discard"},
        {"matching.method": "part-by-part", "components.hole.gauge": {"sd": 0.3}},
        {"matching.method": "max-yield", "matching.select_by": "reading", "run.quantity": 60},
        {"components.hole.drift": WORN, "components.hole.wander": {"share": 0.5, "parts": 9}},
        {"components.hole.steer": {"rule": "centre"}, "components.hole.cycle_time": exponential(4)},
        {"components.hole.machines": 3},
    ],
)
def test_a_pair_gives_the_figures_of_the_line(settings):
    assert_same(pair(LIMITED | settings))


@pytest.mark.parametrize(("name", "method"), [("spool", "exact"), ("crank-bearing", "fifo")])
def test_so_do_several_fits_and_grades(name, method):
    assert_same(binmate.load(name, SHORT | {"matching.method": method}))


def test_positions_get_parts_of_the_same_bins():
    engine = binmate.load("engine", SHORT | {"matching.method": "same-bin"})
    assert_same(engine, but=(".range", "sd", "ppk", "yield", "beyond_grades"))


@pytest.mark.parametrize(
    "settings",
    [
        {"run.duration": 3600, "run.quantity": None},
        {"components.hole.bin_capacity": 20},
        {"matching.max_wait": 100},
        {"matching.method": "best-fit"},
        {"components.shaft.steer": {"rule": "to-suit"}},
        {"components.hole.machines": 2, "components.hole.drift": WORN},
    ],
)
def test_it_stands_aside_where_time_or_room_decides(settings):
    assert not stand_in.can_stand_in(model_of(pair(LIMITED | settings)), ["sd"])


def test_it_knows_nothing_of_stock_or_cost():
    assert not stand_in.can_stand_in(model_of(pair()), ["sd", "wip"])


@pytest.mark.parametrize("machines", [1, 2])
def test_what_is_set_beside_a_ga_is_a_run_of_exact(machines):
    settings = LIMITED | {"assembly.stations": 2, "assembly.cycle_time": exponential(15)}
    scenario = pair(settings, machines=machines, cycle_time=exponential(10))
    (exact,) = outcomes(scenario)
    (ga,) = outcomes(scenario.with_settings({"matching.method": "multistage-ga"}))
    beside = ga.detail.under_exact
    assert beside["sd"] != ga.metrics["sd"]
    assert beside == pytest.approx({key: exact.metrics[key] for key in beside})
