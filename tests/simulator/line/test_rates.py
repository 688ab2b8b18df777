"""Rates do not depend on how batches fall in the counted time, and the clock keeps to paper."""

import pytest

import binmate
from tests.support import assert_mean, exponential, metrics, normal, pair, uniform

SHIFT = {"run.duration": 32_400, "run.warmup": 3600}


@pytest.mark.parametrize("batch", [100, 700, 1000, 1600])
def test_throughput_is_what_the_machines_make_for_any_batch_size(batch):
    found = metrics(pair(SHIFT | {"matching.batch_size": batch})).iloc[0]
    assert found.throughput == 360


@pytest.mark.parametrize("batch", [100, 700, 1000])
def test_so_are_the_stock_and_the_cost(batch):
    costs = {"bin_per_hour": 3, "holding_per_hour": 0.01}
    found = metrics(pair(SHIFT | {"matching.batch_size": batch, "costs": costs})).iloc[0]
    assert found.wip == pytest.approx(batch - 1)
    assert found.flow_time == pytest.approx(10 * (batch - 1) / 2)
    assert found.cost_per_good == pytest.approx((3 * 12 + 0.01 * (batch - 1)) / 360)


def test_without_a_batch_there_is_no_figure():
    found = metrics(pair(SHIFT | {"matching.batch_size": 4000, "costs": {"bin_per_hour": 1}}))
    assert found[["throughput", "wip", "flow_time", "cost_per_good"]].isna().all(axis=None)


def test_the_slowest_stage_sets_the_throughput():
    slow_shafts = pair(SHIFT | {"components.shaft.cycle_time": 12, "matching.batch_size": 700})
    assert metrics(slow_shafts).throughput[0] == 300
    slow_stations = pair(SHIFT | {"assembly": {"stations": 2, "cycle_time": 36}})
    assert metrics(slow_stations).throughput[0] == 200


def test_machines_that_stop_and_go_with_the_batches_do_not_lower_the_throughput():
    quick = {"components.hole.cycle_time": 4, "components.hole.bin_capacity": 150}
    settings = quick | {"binning.bins": 1, "matching.batch_size": 100, "run.warmup": 1990}
    for duration in (5000, 5400, 5990):
        assert metrics(pair(settings | {"run.duration": duration})).throughput[0] == 360


def test_the_lesser_of_two_chance_counts_does_not_lower_the_throughput():
    settings = {"binning.bins": 1, "matching.batch_size": 1, "run.duration": 900, "run.warmup": 600}
    found = metrics(pair(settings, cycle_time=exponential(10)), 20)
    assert found.throughput.tolist() == pytest.approx((found.assemblies * 12).tolist())


def test_scrap_and_surplus_come_off_the_throughput():
    settings = {
        "components.hole.size": uniform(-12, 6),  # a third is scrap
        "components.shaft.size": uniform(0, 6),
        "binning.bins": 2,
        "matching": {"method": "same-bin", "batch_size": 400, "leftovers": "discard"},
    }
    assert_mean(metrics(pair(SHIFT | settings), 10).throughput, 360 * 2 / 3 / 2)


@pytest.mark.parametrize("cycle", [14.4, 0.1, 28_800 / 7000, 9.6])
def test_cycles_that_add_up_to_the_run_end_within_it(cycle):
    parts = 3000
    timing = {"run.duration": parts * cycle, "run.warmup": 1000 * cycle}
    found = metrics(pair(timing | {"matching.batch_size": 1000}, cycle_time=cycle)).iloc[0]
    assert (found.assemblies, found.in_process) == (2000, 0)


def test_a_part_made_on_the_stroke_of_max_wait_is_treated_alike_in_every_batch():
    scenario = pair({"matching.max_wait": 0.7, "run.quantity": 280}, cycle_time=0.1)
    matched = binmate.event_log(scenario).query("event == 'matched' and component == 'hole'")
    in_tens = pair({"matching.max_wait": 70, "run.quantity": 280})
    whole = binmate.event_log(in_tens).query("event == 'matched' and component == 'hole'")
    assert matched["where"].tolist() == whole["where"].tolist()


@pytest.mark.parametrize(
    ("method", "bins"), [("fifo", 0), ("part-by-part", 0), ("best-fit", 12), ("exact", 12)]
)
def test_a_method_pays_only_for_bins_that_it_uses(method, bins):
    settings = {"matching.method": method, "assembly.target": 0, "costs.bin_per_hour": 3}
    found = metrics(pair(settings)).iloc[0]
    assert found.cost_per_good == pytest.approx(3 * bins / found.throughput)


WORN = {
    "size": normal(-4, 0.5),
    "machines": 2,
    "drift": {"per_part": 0.04, "reset_every": 200},
    "breakdowns": {"between": exponential(3000), "repair": 600},
}


@pytest.mark.parametrize("method", ["exact", "same-bin"])
def test_as_they_come_is_what_fifo_gives_on_all_the_same_parts(method):
    settings = {"assembly.limits": [-3, 3], "run.quantity": 2500}
    fifo, other = (
        metrics(pair(settings | {"matching.method": own}, **WORN), 2) for own in ("fifo", method)
    )
    for key in ("sd", "range", "yield"):
        assert other[f"interchangeable_{key}"].tolist() == pytest.approx(fifo[key].tolist())


@pytest.mark.parametrize(("start", "variance"), [("random", 2 * (100**2 - 1) / 12), ("new", 0)])
def test_tools_start_at_independent_ages_unless_told_otherwise(start, variance):
    drift = {"per_part": 0.1, "reset_every": 100, "start": start}
    found = metrics(pair({"matching.method": "fifo"}, size=normal(-5, 0), drift=drift), 60)
    assert_mean(found.sd**2 * 99 / 100, 0.1**2 * variance)


def test_a_tool_change_that_takes_no_time_does_not_reorder_machines_in_step():
    drift = {"per_part": 0.1, "reset_every": 7}
    made = binmate.event_log(pair(machines=2, drift=drift)).query("event == 'made'")
    assert made[made.component == "hole"]["where"].str[-1].tolist() == ["1", "2"] * 50


def test_a_tool_change_of_whole_cycles_does_not_sort_the_parts_of_twin_machines():
    drift = {"per_part": 0.5, "reset_every": 20, "reset_time": 10}
    scenario = pair(
        {"matching.method": "fifo", "run.quantity": 840},
        size=normal(-5, 0),
        drift=drift,
        machines=2,
    )
    assert_mean(metrics(scenario, 150).sd ** 2, 0.5**2 * 2 * (20**2 - 1) / 12)
