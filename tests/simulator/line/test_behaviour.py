"""Small lines whose every event can be worked out by hand."""

import numpy as np
import pytest

import binmate
from tests.support import exponential, metrics, normal, outcomes, pair

# Holes and shafts that never share a bin.
MISMATCHED = {
    "components.hole.size": normal(-3, 0),
    "components.shaft.size": normal(3, 0),
    "matching": {"method": "same-bin", "batch_size": 5},
    "run.quantity": 10,
}


def events(scenario, event, component="hole"):
    log = binmate.event_log(scenario)
    return log[(log.event == event) & (log.component == component)]


def batches(scenario):
    """The number of assemblies in each batch, by the time at which it is matched."""
    return events(scenario, "matched").groupby("time").size().to_dict()


def test_the_short_last_batch_is_matched_too():
    assert batches(pair({"run.quantity": 120})) == {500: 50, 1000: 50, 1200: 20}


def test_max_wait_matches_what_there_is():
    scenario = pair({"matching.max_wait": 35, "run.quantity": 10})
    assert batches(scenario) == {45: 4, 85: 4, 100: 2}


def test_a_batch_that_can_no_longer_fill_is_matched_early():
    scenario = pair({"binning.bins": 1, "run.quantity": 9}, bin_capacity=4)
    assert next(iter(batches(scenario).items())) == (50, 4)
    assert metrics(scenario).loc[0, ["assemblies", "deadlocks"]].tolist() == [9, 0]


def test_kept_leftovers_join_the_next_batch_but_do_not_trigger_it():
    kept, discarded = (
        pair({"matching": {"method": "same-bin", "batch_size": 10, "leftovers": own}})
        for own in ("keep", "discard")
    )
    assert list(batches(kept)) == list(batches(discarded)) == list(range(100, 1001, 100))
    assert max(batches(kept).values()) > 10 >= max(batches(discarded).values())
    assert metrics(kept).surplus[0] < metrics(discarded).surplus[0]


def test_parts_leave_a_bin_oldest_first():
    matched = events(pair({"matching.method": "same-bin"}), "matched")
    assert matched.groupby("bin").part.is_monotonic_increasing.all()


def test_a_matched_part_keeps_its_place_until_a_station_picks_it_up():
    settings = {"binning.bins": 1, "matching.batch_size": 1, "assembly.cycle_time": 100}
    scenario = pair(settings | {"run.quantity": 4}, bin_capacity=1)
    assert events(scenario, "picked").time.tolist() == [10, 110, 210, 310]
    assert events(scenario, "binned").time.tolist() == [10, 20, 110, 210]


def test_machines_and_stations_work_side_by_side():
    settings = {"matching.batch_size": 100, "assembly": {"stations": 4, "cycle_time": 6}}
    found = outcomes(pair(settings, machines=2))[0]
    seconds = 100 / 2 * 10 + 100 / 4 * 6
    assert found.metrics["throughput"] == pytest.approx(100 / seconds * 3600)
    assert found.detail.time_shares["station 4"] == pytest.approx([150 / 650, 0, 0, 500 / 650])
    assert found.detail.time_shares["hole machine 2"] == pytest.approx([500 / 650, 0, 0, 150 / 650])


def test_a_deadlock_purges_the_oldest_part_of_a_blocking_bin():
    scenario = pair(MISMATCHED, bin_capacity=3)
    found = metrics(scenario).iloc[0]
    assert (found.assemblies, found.surplus, found.deadlocks) == (0, 20, 2 * (10 - 3))
    assert events(scenario, "purged").part.tolist() == [1, 2, 3, 4, 5, 6, 7]


def test_a_deadlock_that_stops_the_line_names_the_bins():
    result = binmate.run(pair(MISMATCHED | {"matching.on_deadlock": "stop"}, bin_capacity=3))
    assert result.summary["mean"].deadlocks == 1
    (note,) = result.notes
    assert note.startswith("3 of 3 replications stopped early")
    assert 'after 40 s, with no room in bin 2 of "hole" and bin 5 of "shaft"' in note


def test_each_machines_tool_wears_and_is_changed():
    drift = {"per_part": 0.5, "reset_every": 3, "reset_time": 7, "start": "new"}
    made = events(pair({"run.quantity": 10}, size=normal(1, 0), drift=drift, machines=2), "made")
    for _, own in made.groupby("where"):
        assert own["size"].tolist() == [1, 1.5, 2, 1, 1.5]
        assert own.time.tolist() == [10, 20, 30, 47, 57]


def test_binning_sees_the_reading_and_quality_the_true_size():
    settings = {
        "components.hole.size": normal(1.6, 0),
        "components.hole.gauge": {"bias": 0.2, "resolution": 0.5},
        "components.shaft.size": normal(0.5, 0),
    }
    made, found = events(pair(settings), "made"), metrics(pair(settings)).iloc[0]
    assert set(zip(made.reading, made.bin, strict=True)) == {(2, 5)}
    assert (found["mean"], found.misbinned) == (1.1, 100)


def test_only_what_follows_the_warm_up_counts():
    found = metrics(pair({"run.duration": 1730, "run.warmup": 700})).iloc[0]
    assert (found.produced, found.assemblies, found.in_process) == (2 * 103, 100, 2 * 23)
    assert found.throughput == 360


def test_cost_per_good_assembly():
    costs = {"scrap": 2, "surplus": 3, "reject": 5, "bin_per_hour": 7, "holding_per_hour": 0.1}
    settings = {"matching.method": "same-bin", "assembly.limits": [-0.4, 0.4], "costs": costs}
    found = metrics(pair(settings | {"run.quantity": 700}, tolerance=[-2, 2])).iloc[0]
    good = found.assemblies * found["yield"]
    hours = found.assemblies / found.throughput
    items = np.array(
        [found.scrapped, found.surplus, found.assemblies - good, 12 * hours, found.wip * hours]
    )
    assert items.all()
    assert found.cost_per_good == pytest.approx(items @ list(costs.values()) / good)


@pytest.mark.parametrize(
    "change",
    [
        {"matching.method": "multistage-ga", "matching.batch_size": 7},
        {"binning": {"rule": "equal-probability", "bins": 3}},
        {"components.hole.breakdowns": {"between": exponential(40), "repair": exponential(9)}},
        {"components.hole.size.sd": 3, "components.hole.machines": 3},
        {"components.shaft.bin_capacity": 2, "components.shaft.machines": 2},
        {"components.shaft.gauge": {"sd": 0.1}},
        {"components.ring": {"tolerance": [-1, 1], "size": normal(0, 1)}},
        {"run.quantity": 3000},
    ],
    ids=str,
)
def test_no_other_change_alters_a_components_sizes(change):
    before, after = (
        events(pair(own, cycle_time=exponential(10)), "made", "shaft")["size"].tolist()
        for own in ({}, change)
    )
    assert before == after[:100]


def test_what_the_warm_up_left_over_is_not_surplus():
    # No hole ever has a mate, so each part made in the last 100 s adds one to the surplus.
    timing = {"run.quantity": None, "run.duration": 1000, "run.warmup": 900}
    scenario = pair({**MISMATCHED, **timing, "matching.batch_size": 1})
    (found,) = metrics(scenario).itertuples()
    assert found.surplus == found.produced == 20


def test_a_batch_that_cannot_fill_in_time_is_named():
    findings = binmate.run(pair({"run.duration": 100}), jobs=1).findings
    assert findings[1].startswith("No batch fills")
    assert "A run ends with 20 parts still in process." in findings
