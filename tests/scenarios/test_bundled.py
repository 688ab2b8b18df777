"""Each bundled scenario runs, and tells the story that its comment promises."""

import pytest

import binmate


@pytest.mark.parametrize("name", binmate.examples())
def test_selective_assembly_beats_interchangeable(name):
    means = binmate.run(name, replications=2, jobs=1).summary["mean"]
    assert means["sd"] < 0.75 * means["interchangeable_sd"]


def test_small_bins_jam_under_same_bin_and_flow_under_exact():
    same_bin, exact = binmate.compare("small-bins", replications=2).designs.itertuples()
    assert same_bin.deadlocks > 0 == exact.deadlocks
    assert same_bin.throughput < 0.9 * exact.throughput
