"""A station that chooses a part at a time."""

import pytest

import binmate
from tests.support import assert_mean, exponential, metrics, normal, pair


def station(method, held, settings=(), **both):
    """Both processes have an sd of 3, and the limits are ±2."""
    matching = {"method": method, "select_by": "reading", "pool": held, "batch_size": held}
    own = {"matching": matching, "assembly.limits": [-2, 2]} | dict(settings)
    return pair(own, **{"size": normal(0, 3), "tolerance": [-18, 18]} | both)


@pytest.mark.parametrize(
    ("method", "size", "outside", "sd"),
    [
        ("part-by-part", 10, 0.285, None),
        ("part-by-part", 30, 0.091, None),
        ("part-by-part", 100, 0.013, None),
        ("best-fit", 10, 0.145, 1.49),
        ("best-fit", 30, 0.043, 0.88),
        ("best-fit", 100, 0.007, 0.45),
        ("oldest-fit", 10, 0.101, None),
        ("oldest-fit", 30, 0.016, None),
        ("oldest-fit", 100, 0.003, None),
        ("densest-fit", 10, 0.097, None),
        ("densest-fit", 30, 0.0038, None),
    ],
)
def test_the_reference_table(method, size, outside, sd):
    """The figures are those of a separate script, with no line."""
    warmup = 100 * size
    found = metrics(
        station(method, size, {"run.duration": warmup + 12_000, "run.warmup": warmup}), 12
    )
    assert_mean(1 - found["yield"], outside)
    if sd:
        assert_mean(found.sd, sd)
    if method != "part-by-part":
        assert found.misses.to_numpy() == pytest.approx((1 - found["yield"]) * found.assemblies)


def test_a_pool_of_100_leaves_densest_fit_hardly_a_reject():
    found = metrics(station("densest-fit", 100, {"run.duration": 100_000}))
    # Under 0.01% is less than one in these 9,900; five or more would be beyond chance.
    assert found.misses[0] < 5


def test_the_nearest_mate_rule_strands_extreme_parts():
    best, oldest = (
        metrics(station(method, 30, {"run.duration": 20_000}), 4).oldest_in_pool
        for method in ("best-fit", "oldest-fit")
    )
    assert best.mean() > oldest.mean() > 30 * 10


def test_a_lead_waits_for_a_full_pool_and_a_full_pool_blocks_its_machine():
    timing = {"components.hole.cycle_time": 100, "components.shaft.cycle_time": 40}
    scenario = station("oldest-fit", 4, timing | {"run.quantity": 8}, size=normal(0, 0))
    log = binmate.event_log(scenario).query("component == 'shaft'")
    assert log.query("event == 'matched'").time.tolist() == [160, 200, *range(300, 801, 100)]
    assert log.query("event == 'binned'").time.tolist() == [40, 80, 120, 160, 200, 240, 300, 400]
    assert metrics(scenario).oldest_in_pool[0] == 800 - 340  # the last, which waited to be let in


def test_the_choice_is_made_when_a_station_is_free():
    scenario = station("best-fit", 2, {"assembly.cycle_time": 50, "run.quantity": 4})
    matched = binmate.event_log(scenario).query("component == 'hole' and event == 'matched'")
    assert matched.time.tolist() == [20, 70, 120, 170]
    assert matched.part.tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(("on_miss", "loser"), [("skip", "hole"), ("purge", "shaft")])
def test_a_miss_can_cost_a_part_and_not_a_reject(on_miss, loser):
    settings = {"matching.on_miss": on_miss, "run.duration": 5000}
    scenario = station("densest-fit", 5, settings | {"components.shaft.cycle_time": 1})
    found, log = metrics(scenario).iloc[0], binmate.event_log(scenario)
    lost = log[log.event.isin(["discarded", "purged"])]
    assert set(lost.component) == {loser}
    assert found["yield"] == 1
    assert found.surplus == len(lost) >= found.misses > 20
    assert (found.surplus == found.misses) == (on_miss == "skip")
    assert found.throughput == pytest.approx(found.assemblies / 5000 * 3600, rel=0.02)


def test_mates_that_outlast_the_lead_are_surplus_and_no_deadlock():
    settings = {"matching.on_miss": "skip", "matching.on_deadlock": "stop", "run.quantity": 200}
    found = metrics(station("oldest-fit", 2, settings)).iloc[0]
    assert (found.produced, found.deadlocks) == (400, 0)
    assert found.surplus == 2 * found.misses == 2 * (200 - found.assemblies) > 40


@pytest.mark.parametrize("method", ["best-fit", "oldest-fit", "densest-fit"])
def test_a_pool_of_one_takes_parts_as_they_come(method):
    found = metrics(station(method, 1, cycle_time=exponential(10))).iloc[0]
    assert found.sd == pytest.approx(found.interchangeable_sd)


def test_keys_of_other_methods_do_not_stop_a_comparison():
    keys = {"matching.lead": "shaft", "matching.on_miss": "skip", "matching.max_wait": 500}
    methods = ["exact", "fifo", "part-by-part", "densest-fit"]
    result = binmate.compare(station("exact", 10, keys), {"matching.method": methods}, jobs=1)
    assert not result.failures
    misses = result.replications.groupby("design").misses.count()
    assert misses.tolist() == [0, 0, 0, 3]


@pytest.mark.parametrize(
    ("method", "limits", "message"),
    [
        ("densest-fit", None, "Set assembly.limits"),
        ("best-fit", [0, float("inf")], "Set assembly.target"),
    ],
)
def test_a_rule_that_has_nothing_to_go_by_says_so(method, limits, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.run(station(method, 10, {"assembly.limits": limits}))


def test_bins_too_wide_for_the_limits_are_named():
    result = binmate.run(station("oldest-fit", 10, {"matching.select_by": "bin"}), jobs=1)
    assert any("a group of bins spans at least 12 µm" in note for note in result.notes)
    assert (result.replications.misses == 100).all()
