"""Machines that are steered from the gauge, or aimed at a mate."""

import math

import numpy as np
import pytest

import binmate
from tests.support import assert_mean, exponential, metrics, normal, outcomes, pair

# The stack-up is then the hole's own size.
HOLE_ALONE = {"matching.method": "fifo", "components.shaft.size": normal(0, 0)}
TO_SUIT = {"components.shaft.steer": {"rule": "to-suit"}, "assembly.target": 1}


def steered(steer, settings=(), **both):
    own = HOLE_ALONE | {"components.hole.steer": steer, "run.duration": 22_000, "run.warmup": 2000}
    return pair(own | dict(settings), **{"tolerance": [-12, 12]} | both)


def made(scenario, component):
    return binmate.event_log(scenario).query("event == 'made' and component == @component")


@pytest.mark.parametrize("gain", [0.2, 1, 1.5])
def test_feedback_on_independent_sizes_only_adds_variance(gain):
    found = metrics(steered({"rule": "centre", "gain": gain}), 10)
    assert_mean(found.sd**2, 2 / (2 - gain))


def test_under_wear_the_mean_settles_beside_the_target():
    steer, wear = {"rule": "centre", "gain": 0.1, "target": 2}, {"per_part": 0.05}
    found = metrics(steered(steer, {"components.hole.drift": wear}), 10)
    assert_mean(found["mean"], 2 + 0.05 / 0.1)


def test_feedback_sees_the_reading_and_so_takes_up_the_gauges_bias():
    found = metrics(steered({"rule": "centre"}, {"components.hole.gauge": {"bias": 1.5}}), 10)
    assert_mean(found["mean"], -1.5)


def test_feedback_takes_out_slow_wander():
    share, parts, gain = 0.8, 200, 0.3
    wander = {"components.hole.wander": {"share": share, "parts": parts}}
    found = metrics(steered({"rule": "centre", "gain": gain}, wander), 10)
    # The variance of an AR(1) series less its exponentially weighted mean.
    phi = math.exp(-1 / parts)
    slow = (1 - phi) / (1 - (1 - gain) * phi)
    assert_mean(found.sd**2, 2 / (2 - gain) * (1 - share + share * slow))


def test_a_late_correction_and_each_machine_its_own():
    steer = {"rule": "centre", "gain": 0.25, "delay": 2}
    scenario = pair(
        {"components.hole.steer": steer, "run.quantity": 12}, size=normal(4, 0), machines=2
    )
    for _, own in made(scenario, "hole").groupby("where"):
        assert own["size"].tolist() == [4, 4, 4, 3, 2, 1]


def test_a_steered_design_shares_its_draws_with_a_plain_one():
    steer = {"rule": "alternate", "offsets": [-1, 1], "every": 5}
    plain, moved = (
        made(pair(own, gauge={"sd": 0.2}), "hole") for own in ({}, {"components.hole.steer": steer})
    )
    offsets = np.tile(np.repeat([-1, 1], 5), 10)
    for column in ("size", "reading"):
        assert moved[column].to_numpy() == pytest.approx(plain[column].to_numpy() + offsets)


@pytest.mark.parametrize(("offsets", "unmated"), [([0], 0.272), ([-0.76, 0.76], 0.039)])
def test_alternating_means_give_a_narrow_process_mates(offsets, unmated):
    """Matsuura and Shinozaki's case."""
    settings = {
        "components.shaft.size": normal(0, 0.5),
        "components.shaft.steer": {"rule": "alternate", "offsets": offsets, "every": 50},
        "matching": {"method": "same-bin", "batch_size": 5000},
        "run.quantity": 5000,
    }
    found = metrics(pair(settings, edges=[-6, -2, -1, 0, 1, 2, 6]), 6)
    assert_mean(found.surplus / found.produced, unmated)


def test_the_snapshot_has_the_aim_of_each_part():
    steer = {"rule": "alternate", "offsets": [-1, 1], "every": 2}
    (found,) = outcomes(pair({"components.hole.steer": steer, "run.quantity": 5}))
    assert {name: own.model_dump() for name, own in found.detail.snapshot.aims.items()} == {
        "hole": {"times": [10, 20, 30, 40, 50], "offsets": [-1, -1, 1, 1, -1]}
    }


@pytest.mark.parametrize("gauge", [0, 0.3])
def test_to_suit_leaves_the_steered_processs_own_scatter_and_the_mates_gauge(gauge):
    settings = TO_SUIT | {
        "components.hole.size": normal(0, 3),
        "components.hole.wander": {"share": 0.7, "parts": 50},
        "components.hole.gauge": {"sd": gauge},
        "components.shaft.size": normal(5, 0.5),
        "components.shaft.machines": 2,
        "run.quantity": 1000,
    }
    found = metrics(pair(settings, tolerance=[-20, 20], cycle_time=exponential(10)), 10)
    assert_mean(found.sd**2, 0.5**2 + gauge**2)
    assert_mean(found["mean"], 1)
    assert not found.surplus.any()


def test_the_aim_stays_within_tolerance_and_scrap_is_made_again_for_the_same_mate():
    settings = TO_SUIT | {"components.hole.size": normal(-5.5, 0), "run.quantity": 400}
    found = metrics(pair(settings), 10)
    assert (found.assemblies == 400).all()
    assert_mean(found.scrapped, 400)  # aimed at its limit, half of it is scrap
    assert_mean(found["mean"], 0.5 - math.sqrt(2 / math.pi))


def test_a_machine_that_makes_to_suit_waits_for_a_mate():
    (found,) = outcomes(pair(TO_SUIT | {"components.shaft.cycle_time": 4, "run.quantity": 10}))
    assert found.detail.time_shares["shaft machine 1"] == pytest.approx([40 / 104, 0, 0, 64 / 104])


def test_each_position_and_feature_is_aimed_at_its_own_mate_and_the_last_part_mends_the_first():
    def size(sd, **more):
        return {"tolerance": [-30, 30], "size": normal(0, sd), **more}

    suit = {"steer": {"rule": "to-suit"}}
    scenario = binmate.Scenario(
        unit="um",
        components={
            "block": {"features": {"a": size(3), "b": size(4), "length": size(5)}},
            "piston": size(0.5, per_assembly=2, machines=2, **suit),
            "spacer": size(1, **suit),
            "washer": size(0.25, **suit),
        },
        fits={
            "a": {"terms": {"block.a": 1, "piston.1": -1}, "target": 2},
            "b": {"terms": {"block.b": 1, "piston.2": -2}, "target": 0},
            "end": {"terms": {"block.length": 1, "spacer": -1, "washer": -1}, "limits": [0, 2]},
        },
        run={"quantity": 150},
    )
    found = metrics(scenario, 10)
    for fit, mean, sd in (("a", 2, 0.5), ("b", 0, 1), ("end", 1, 0.25)):
        assert_mean(found[f"fits.{fit}.mean"], mean)
        assert_mean(found[f"fits.{fit}.sd"] ** 2, sd**2)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (TO_SUIT | {"components.hole.steer.rule": "to-suit"}, r"shaft\.steer: .* every component"),
        ({"components.shaft.steer.rule": "to-suit"}, r"shaft\.steer: .* Set assembly\.target"),
        ({"components.hole.steer": {"rule": "centre", "gain": 1, "delay": 1}}, "swing ever wider"),
        ({"components.hole.steer": {"rule": "centre", "target": 7}}, "outside the tolerance"),
        ({"components.hole.steer.rule": "alternate"}, 'needs "offsets"'),
    ],
)
def test_steering_that_cannot_work_is_refused_by_name(settings, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.run(pair(settings))
