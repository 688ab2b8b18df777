"""The replay holds what the line really did, and recording it changes nothing."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator.line.build import LineBuilder
from simulator.line.simulate import Line, event_log, simulate
from tests.simulator.line.test_random_lines import lines
from tests.support import assert_mean, pair

STOCK = {"binned": 1, "kept": 1, "picked": -1, "purged": -1, "discarded": -1}
TOTALS = {"made": "made", "scrapped": "scrapped", "purged": "surplus", "discarded": "surplus"}


def recorded(scenario):
    model = replace(LineBuilder().build(scenario).model, replayed=True)
    outcome = simulate(model, 1)
    return model, outcome, outcome.detail.snapshot.replay


def counts_of(frame, components):
    """A frame's counts, keyed as `states_by_the_log` has them."""
    found = Counter()
    for component, rack in zip(components, frame.racks, strict=True):
        name = component.name
        found |= Counter({(name, what): getattr(rack, what) for what in TOTALS.values()})
        found |= Counter({(name, mark): parts for mark, parts in enumerate(rack.columns)})
        found[name, "assembled"] = frame.assembled * component.per_assembly
        found[name, "queue"] = frame.queue * component.per_assembly
    return frozenset((+found).items())


def states_by_the_log(log, components):
    """The time of each event, and the counts before the first and after each."""
    by_name, state, states = {own.name: own for own in components}, Counter(), [frozenset()]
    for row in pd.DataFrame(log).to_dict("records"):
        name, event = row["component"], row["event"]
        if event in STOCK:
            bins = [int(row[f"{own}_bin".lstrip("_")]) - 1 for own in by_name[name].edges]
            state[name, int(np.ravel_multi_index(bins, by_name[name].shape))] += STOCK[event]
        if event in TOTALS or event == "assembled":
            state[name, TOTALS.get(event, event)] += 1
        state[name, "queue"] += (event == "matched") - (event == "picked")
        states.append(frozenset((+state).items()))
    return log["time"], states


@pytest.mark.parametrize("method", ["same-bin", "fifo", "densest-fit", "to-suit"])
@settings(max_examples=6)
@given(st.data())
def test_every_frame_is_a_moment_of_the_event_log(method, data):
    model, outcome, replay = recorded(data.draw(lines(method)))
    components = model.product.components
    times, states = states_by_the_log(event_log(model, 1), components)
    for frame in replay.frames:
        # Several things can happen at one time, and a close-up may stop between them.
        first, last = (np.searchsorted(times, frame.time, side) for side in ("left", "right"))
        assert counts_of(frame, components) in states[first : last + 1]
    assert counts_of(replay.frames[-1], components) == states[-1]
    assert all(a.time <= b.time for a, b in pairwise(replay.frames))

    last, found = replay.frames[-1], outcome.metrics
    assert {sum(bars) for bars in last.bars} == {found["assemblies"]}
    assert last.good[-1] == round((found["yield"] or 0) * found["assemblies"])
    assert last.deadlocks == found["deadlocks"]
    unwatched = Line(model, 1).run()
    assert unwatched.metrics == found
    assert unwatched.detail == outcome.detail.model_copy(update={"snapshot": None})


def test_the_histogram_grows_with_the_true_stackups_after_the_warmup():
    """The run is long enough for the ledger to post in several chunks."""
    keys = {"matching.method": "fifo", "assembly.limits": [-2, 1.5], "assembly.cycle_time": 3}
    model, _, replay = recorded(pair(keys | {"run": {"duration": 50_000, "warmup": 2_000}}))
    log = pd.DataFrame(event_log(model, 1)).query("event == 'assembled' and time > 2000")
    hole, shaft = (log[log.component == name]["size"].to_numpy() for name in ("hole", "shaft"))
    stackups, (axis,) = hole - shaft, replay.axes
    edges = axis.start + axis.width * np.arange(len(replay.frames[0].bars[0]) + 1)
    assert all(np.isclose(edges, limit).any() for limit in (-2, 1.5))
    for frame in replay.frames:
        own = stackups[log.time.to_numpy()[::2] <= frame.time]
        assert frame.bars == [np.histogram(own.clip(edges[0], edges[-1]), edges)[0].tolist()]
        assert frame.good[-1] == ((own >= -2) & (own <= 1.5)).sum()
    assert len(stackups) > 4_096


def test_the_first_deadlock_has_a_frame_before_anything_is_purged():
    keys = {"matching.method": "same-bin", "run": {"duration": 60_000}}
    model, _, replay = recorded(pair(keys, bin_capacity=25))
    log = pd.DataFrame(event_log(model, 1))
    frame = replay.frames[replay.first_deadlock]
    assert frame.time == log[log.event == "purged"].time.min()
    assert [(rack.machines.states, rack.surplus) for rack in frame.racks] == [([1], 0)] * 2


def test_a_batch_that_is_built_in_no_time_is_still_seen_being_built():
    _, _, replay = recorded(pair({"matching.batch_size": 100}))
    assert len({frame.assembled for frame in replay.frames if frame.time == 1_000}) > 20


def test_a_long_run_has_few_frames_and_a_close_up():
    keys = {"matching.method": "fifo", "matching.batch_size": 16, "run.quantity": 20_000}
    _, outcome, replay = recorded(pair(keys))
    assert len(replay.frames) <= 262
    steps = [b.racks[0].made - a.racks[0].made for a, b in pairwise(replay.frames) if b.close_up]
    assert len(steps) > 150
    assert max(steps) == 1
    # The stock is looked at about once in a whole number of batches, and yet at every stage of one.
    assert_mean(np.sum(outcome.detail.snapshot.stock["hole"], axis=1), 7.5)
