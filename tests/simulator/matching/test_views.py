"""What a user's own method sees of features, positions and fits, and what that costs."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import binmate
from simulator.line.rack import Rack
from tests.simulator.planning.twin import twin
from tests.support import pair


def keeping(seen, groups=()):
    binmate.register_method("keeping", lambda batch, rng: seen.append(batch) or groups)
    return {"matching.method": "keeping"}


def test_it_sees_features_positions_and_fits():
    bins = {"block.left": 2, "block.right": 1}
    bins |= {f"piston.{n}.{feature}": 2 for n in (1, 2) for feature in ("skirt", "groove")}
    seen = []
    result = binmate.plan(twin(), settings=keeping(seen, [binmate.Group(bins, 1)]))
    assert {name: result.picklist[f"{name}_bin"].item() for name in bins} == bins

    (batch,) = seen
    piston = batch.components["piston"]
    assert (batch.limits, piston.edges, piston.coefficient) == (None, None, None)
    assert batch.fits["right"].terms == {"block.right": 1, "piston.2.skirt": -1}
    assert batch.fits["right"].limits == (-4, 4)
    assert (piston.per_assembly, list(piston.features)) == (2, ["skirt", "groove"])
    assert np.array_equal(
        piston.counts, np.histogramdd(piston.readings, [*piston.features.values()])[0]
    )
    assert np.array_equal(piston.bins, np.minimum(piston.readings // 4, 2) + 1)


def test_a_bin_that_a_feature_lacks_is_refused_by_name():
    bins = {f"{c}.{f}": 1 for c in ("sleeve", "spool") for f in ("front", "rear")}
    with pytest.raises(binmate.RunError, match=r'bin 7 of "sleeve\.rear"'):
        binmate.plan("spool", settings=keeping([], [binmate.Group(bins | {"sleeve.rear": 7}, 1)]))


def test_a_view_that_is_kept_shows_the_parts_of_its_own_batch():
    seen = []
    binmate.run(pair(keeping(seen)), replications=1, jobs=1)
    holes = [batch.components["hole"] for batch in seen]
    assert [len(own.readings) for own in holes] == [own.counts.sum() for own in holes] == [50, 100]
    for copy in (
        replace(holes[0], coefficient=2),
        pickle.loads(pickle.dumps(seen[0])).components["hole"],
    ):
        assert np.array_equal(copy.bins, holes[0].bins)


@pytest.mark.parametrize("method", ["counting", "same-bin", "single-stage-ga"])
def test_a_method_that_goes_by_counts_never_has_the_leftovers_listed(method, monkeypatch):
    """Listing them for every batch would make a run's time grow with its square."""
    looks = []
    monkeypatch.setattr(Rack, "look", lambda *arguments: looks.append(arguments))
    binmate.register_method("counting", lambda batch, rng: [])
    settings = {"matching.method": method, "assembly.limits": [-2, 2], "run.quantity": 500}
    assert binmate.run(pair(settings), replications=1, jobs=1).summary.loc["surplus", "mean"] > 0
    assert not looks
