"""Whatever the line, it ends, and its books balance."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import binmate
from tests.support import METHODS, exponential, normal, outcomes, pair

TIMES = st.sampled_from([0, 1, 2, 10, exponential(3)])
CYCLES = st.sampled_from([1, 2, 10, exponential(3)])


def components(cycle_times):
    return st.fixed_dictionaries(
        {
            "tolerance": st.just([-2, 2]),
            "size": st.sampled_from([normal(0, 1), normal(1, 1), normal(-1.5, 0)]),
            "coefficient": st.sampled_from([1, -1]),
            "cycle_time": cycle_times,
            "machines": st.integers(1, 3),
        },
        optional={
            "bin_capacity": st.integers(1, 4),
            "breakdowns": st.fixed_dictionaries({"between": CYCLES, "repair": TIMES}),
            "drift": st.fixed_dictionaries(
                {"per_part": st.just(0.1), "reset_every": st.integers(1, 9), "reset_time": TIMES}
            ),
            "gauge": st.just({"sd": 0.3, "resolution": 0.5}),
        },
    )


@st.composite
def lines(draw, method):
    timed = draw(st.booleans())
    names = "abc"[: 2 if method == "same-bin" else draw(st.integers(2, 3))]
    parts = {name: draw(components(CYCLES if timed else TIMES)) for name in names}
    if draw(st.integers(0, 4)) == 4:
        parts["shim"] = {"grades": [-1, 0, 2], "tolerance": [-0.1, 0.1]}
    return binmate.Scenario(
        unit="um",
        components=parts,
        assembly={
            "limits": [-3, 3],
            "stations": draw(st.integers(1, 3)),
            "cycle_time": draw(TIMES),
        },
        binning={"bins": draw(st.integers(1, 4))},
        matching={
            "method": method,
            "batch_size": draw(st.sampled_from([1, 2, 7, 100])),
            "max_wait": draw(st.sampled_from([None, 0, 10])),
            "leftovers": draw(st.sampled_from(["keep", "discard"])),
            "on_deadlock": draw(st.sampled_from(["purge", "stop"])),
            "ga": {"population": 6, "patience": 3},
        },
        run={"duration": 60} if timed else {"quantity": draw(st.integers(1, 25))},
    )


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=60)
@given(st.data())
def test_every_line_ends_and_conserves_parts(method, data):
    scenario = data.draw(lines(method))
    machined, quantity = scenario.machined, scenario.run.quantity
    (outcome,) = outcomes(scenario)
    found = outcome.metrics

    gone = found["scrapped"] + found["surplus"] + found["in_process"]
    assert found["produced"] == len(machined) * found["assemblies"] + gone
    for own in outcome.detail.time_shares.values():
        assert sum(own) == pytest.approx(1)
    if quantity and not outcome.detail.stopped:
        assert found["produced"] - found["scrapped"] == len(machined) * quantity
        if method not in ("same-bin", "single-stage-ga", "max-yield"):
            assert found["surplus"] == found["deadlocks"] == 0
    if found["guaranteed_range"] and not any(own.gauge for own in machined.values()):
        assert found["range"] <= found["guaranteed_range"] + 1e-6

    # The log is of the same replication, and counts every part on its own.
    log = binmate.event_log(scenario)
    events = log.event.value_counts()
    assert events.get("made", 0) == found["produced"]
    assert events.get("assembled", 0) == len(machined) * found["assemblies"]
    ends = ["scrapped", "assembled", "discarded", "purged", "left over", "in process"]
    last = log[log.event.isin(ends)]
    assert len(last) == len(last.drop_duplicates(["component", "part"])) == found["produced"]

    moves = log.event.map({"binned": 1, "picked": -1, "discarded": -1, "purged": -1}).fillna(0)
    fullest = moves.groupby([log.component, log.bin]).cumsum().groupby(log.component).max()
    for name, most in fullest.dropna().items():
        assert most <= (machined[name].bin_capacity or np.inf)


@pytest.mark.parametrize("method", [own for own in METHODS if own != "part-by-part"])
def test_every_true_stack_up_is_within_its_groups_limits(method):
    scenario = pair({"matching.method": method, "assembly.limits": [-4, 4]})
    built = binmate.event_log(scenario).query("event == 'assembled'")
    hole, shaft = (built[built.component == name].reset_index() for name in ("hole", "shaft"))
    centres = 2.0 * (hole.bin - shaft.bin)
    assert len(hole) > 20
    assert (abs(hole["size"] - shaft["size"] - centres) <= 2).all()

    found = outcomes(scenario)[0].metrics
    assert found["guaranteed_range"] == np.ptp(centres) + 4
    assert found["range"] == pytest.approx(np.ptp(hole["size"] - shaft["size"]))
    assert found["sd"] == pytest.approx((hole["size"] - shaft["size"]).std())
