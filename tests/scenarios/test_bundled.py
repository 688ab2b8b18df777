"""Each bundled scenario runs, and tells the story that its comment promises."""

import pytest

import binmate


@pytest.mark.parametrize("name", binmate.examples())
def test_selective_assembly_beats_interchangeable(name):
    means = binmate.run(name, replications=1, jobs=1).summary["mean"]
    unsorted = means.filter(like="interchangeable_sd").dropna()
    ratios = [means[key.replace("interchangeable_", "")] / sd for key, sd in unsorted.items()]
    assert min(ratios) < 0.75
    assert sum(ratios) < 0.85 * len(ratios)


def test_the_engines_manual_leaves_parts_over_where_exact_makes_rejects():
    settings = {"run.quantity": 50}
    result = binmate.compare("engine", settings=settings, replications=2, jobs=1)
    same_bin, exact = result.designs.to_dict("records")
    assert "on yield" in result.findings[0] and "without a mate" in result.findings[0]
    assert "no surplus, design 1 (method = exact) leads" in result.findings[1]
    assert "off centre" not in str(result.findings)  # a position's mean is the method's doing
    assert same_bin["surplus"] > 0 == exact["surplus"]
    assert exact["yield"] < 1 == same_bin["yield"]


def test_small_bins_jam_under_same_bin_and_flow_under_exact():
    same_bin, exact = binmate.compare("small-bins", replications=2).designs.itertuples()
    assert same_bin.deadlocks > 0 == exact.deadlocks
    assert same_bin.throughput < 0.9 * exact.throughput
