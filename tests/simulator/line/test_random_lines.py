"""Whatever the line, it ends, its books balance, and its rates are possible."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import binmate
from simulator.line.build import LineBuilder
from simulator.line.simulate import Line, event_log, simulate
from tests.support import METHODS, exponential, normal, outcomes, pair

POOLS = ("best-fit", "oldest-fit", "densest-fit")
CHOOSY = ("same-bin", "single-stage-ga", "max-yield")  # they may leave parts that could be built
TIMES = st.sampled_from([0, 1, 2, 10, exponential(3)])
CYCLES = st.sampled_from([1, 2, 10, exponential(3)])
STEERS = [{"rule": "centre", "delay": 1}, {"rule": "alternate", "offsets": [-0.3, 0.3], "every": 2}]

SIZES = st.fixed_dictionaries(
    {
        "tolerance": st.just([-2, 2]),
        "size": st.sampled_from([normal(0, 1), normal(1, 1), normal(-1.5, 0)]),
    },
    optional={
        "drift": st.fixed_dictionaries(
            {"per_part": st.just(0.1), "reset_every": st.integers(1, 9), "reset_time": TIMES}
        ),
        "gauge": st.just({"sd": 0.3, "resolution": 0.5}),
        "wander": st.just({"share": 0.7, "parts": 5}),
        "steer": st.sampled_from(STEERS),
    },
)
SHIM = {"grades": [-1, 0, 2], "tolerance": [-0.1, 0.1]}
# Each is its components, with their features and number in an assembly; and the terms of its fits.
PAIRED = [
    ({"a": ("", 1), "b": ("", 1)}, [{"a": 1, "b": -1}]),
    ({"a": ("", 1), "b": ("", 1)}, [{"a": 1, "b": 1}]),
    ({"a": ("xy", 1), "b": ("xy", 1)}, [{"a.x": 1, "b.x": -1}, {"a.y": 1, "b.y": -1}]),
    ({"a": ("", 1), "b": ("xy", 1), "c": ("", 1)}, [{"a": 1, "b.x": -1}, {"b.y": 1, "c": -1}]),
    ({"a": ("xy", 1), "b": ("", 2)}, [{"a.x": 1, "b.1": -1}, {"a.y": 1, "b.2": -1}]),
]
CHAINS = [
    ({"a": ("", 1), "b": ("", 1), "c": ("", 1)}, [{"a": 1, "b": -1, "c": 1}]),
    ({"a": ("", 2), "b": ("", 1)}, [{"a": 1, "b": -1}]),
]


def stations(cycle_times):
    return st.fixed_dictionaries(
        {"cycle_time": cycle_times, "machines": st.integers(1, 3)},
        optional={
            "bin_capacity": st.integers(1, 4),
            "breakdowns": st.fixed_dictionaries({"between": CYCLES, "repair": TIMES}),
        },
    )


@st.composite
def lines(draw, method, duration=60):
    timed = duration > 60 or draw(st.booleans())
    shapes, terms = draw(st.sampled_from(PAIRED + CHAINS * (method != "same-bin")))
    parts = {}
    for name, (features, each) in shapes.items():
        sizes = {feature: dict(draw(SIZES)) for feature in features or [""]}
        if method == "to-suit" and name != "a" and (name == "b" or draw(st.booleans())):
            own = next(iter(sizes.values()))
            own["steer"] = {"rule": "to-suit"}
            own.pop("drift", None)  # aimed at its limit, a worn tool could make nothing but scrap
            own["size"] = normal(0, 1)
        parts[name] = {"features": sizes} if features else sizes[""]
        parts[name] |= draw(stations(CYCLES if timed else TIMES)) | {"per_assembly": each}
    fits = {f"fit{f}": {"terms": dict(own), "limits": [-3, 3]} for f, own in enumerate(terms)}
    if draw(st.integers(0, 3)) == 3:
        parts["shim"] = SHIM | {"per_assembly": len(fits)}
        for position, fit in enumerate(fits.values(), 1):
            fit["terms"][f"shim.{position}"] = 1
    return binmate.Scenario(
        unit="um",
        components=parts,
        fits=fits,
        assembly={"stations": draw(st.integers(1, 3)), "cycle_time": draw(TIMES)},
        binning={"bins": draw(st.integers(1, 4))},
        matching={
            "method": method.replace("to-suit", "exact"),
            "batch_size": draw(st.sampled_from([1, 2, 7, 100])),
            "max_wait": draw(st.sampled_from([None, 0, 10])),
            "leftovers": draw(st.sampled_from(["keep", "discard"])),
            "on_deadlock": draw(st.sampled_from(["purge", "stop"])),
            "ga": {"population": 6, "patience": 3},
            "select_by": draw(st.sampled_from(["bin", "reading"])),
            "lead": draw(st.sampled_from(["a", "b"])),
            "pool": draw(st.sampled_from([1, 2, 7])),
            "on_miss": draw(st.sampled_from(["build", "skip", "purge"])),
        },
        run={"duration": duration} if timed else {"quantity": draw(st.integers(1, 25))},
    )


@pytest.mark.parametrize("method", [*METHODS, "to-suit"])
@settings(max_examples=25)
@given(st.data())
def test_every_line_ends_and_conserves_parts(method, data):
    scenario = data.draw(lines(method))
    machined, quantity = scenario.machined, scenario.run.quantity
    positions = sum(own.per_assembly for own in machined.values())
    model = LineBuilder().build(scenario).model
    outcome = simulate(model, 1)
    found = outcome.metrics

    gone = found["scrapped"] + found["surplus"] + found["in_process"]
    assert found["produced"] == positions * found["assemblies"] + gone
    for own in outcome.detail.time_shares.values():
        assert sum(own) == pytest.approx(1)
    if quantity and not outcome.detail.stopped and not found["deadlocks"]:
        assert found["produced"] - found["scrapped"] == positions * quantity
        if method not in CHOOSY and (method not in POOLS or scenario.matching.on_miss == "build"):
            assert found["surplus"] == 0
    if not any(size.gauge for own in machined.values() for size in own.sizes.values()):
        for key in (key for key in found if key.endswith("guaranteed_range") and found[key]):
            assert found[key.replace("guaranteed_", "")] <= found[key] + 1e-6

    # The log is of the same replication, and counts every part on its own.
    log = pd.DataFrame(event_log(model, 1))
    events = log.event.value_counts()
    assert events.get("made", 0) == found["produced"]
    assert events.get("assembled", 0) == positions * found["assemblies"]
    ends = ["scrapped", "assembled", "discarded", "purged", "left over", "in process"]
    last = log[log.event.isin(ends)]
    assert len(last) == len(last.drop_duplicates(["component", "part"])) == found["produced"]

    moves = log.event.map({"binned": 1, "picked": -1, "discarded": -1, "purged": -1}).fillna(0)
    marks = [log[column].fillna(0) for column in log if column.endswith("bin")]
    fullest = moves.groupby([log.component, *marks]).cumsum().groupby(log.component).max()
    for name, most in fullest.dropna().items():
        assert most <= (machined[name].bin_capacity or np.inf)


def measured(scenario):
    """One replication's metrics, without the closer look that a report needs."""
    return Line(LineBuilder().build(scenario).model, 1).run().metrics


def mean_time(time):
    return getattr(time, "mean", time)


@pytest.mark.parametrize("method", ["exact", "fifo", "same-bin", "densest-fit", "to-suit"])
@settings(max_examples=20)
@given(st.data())
def test_throughput_is_within_what_machines_and_stations_can_make(method, data):
    warmup = data.draw(st.sampled_from([0, 170]))
    scenario = data.draw(lines(method, duration=500)).with_settings({"run.warmup": warmup})
    found = measured(scenario)["throughput"]
    assume(found is not None)
    assemblies, time = found / 3600 * (500 - warmup), 500 - warmup
    for own in scenario.machined.values():
        parts = own.machines * time / mean_time(own.cycle_time)
        chance = 0 if isinstance(own.cycle_time, float) else 4 * math.sqrt(parts)
        # Beside those that it makes, each machine may have begun or finished one in the warm-up.
        assert assemblies * own.per_assembly <= parts + chance + 2 * own.machines
    cycle = mean_time(scenario.assembly.cycle_time)
    assert assemblies * cycle <= scenario.assembly.stations * time + 1e-6


@pytest.mark.parametrize("method", ["exact", "same-bin", "part-by-part"])
@settings(max_examples=20)
@given(st.data())
def test_as_they_come_is_a_fifo_run(method, data):
    scenario = data.draw(lines(method))
    assume("shim" not in scenario.components)  # `fifo` picks grades, and the baseline takes one
    free = {f"components.{name}.bin_capacity": None for name in scenario.machined}
    scenario = scenario.with_settings(free | {"run.duration": None, "run.quantity": 30})
    found, fifo = measured(scenario), measured(scenario.with_settings({"matching.method": "fifo"}))
    for key in (key for key in found if "interchangeable_" in key):
        assert found[key] == pytest.approx(fifo[key.replace("interchangeable_", "")], abs=1e-6)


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
