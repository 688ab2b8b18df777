"""Plans and their limits: spare parts, and limits that nothing can meet."""

from itertools import permutations

import numpy as np
import pytest

import binmate
from tests.support import pair, write

GAS = ["multistage-ga", "one-pass-ga", "single-stage-ga"]


def planned(holes, shafts, limits, method="part-by-part"):
    settings = {"matching.method": method, "assembly.limits": limits}
    for name, sizes in (("hole", holes), ("shaft", shafts)):
        rows = "".join(f"{size}\n" for size in sizes)
        settings[f"components.{name}.stock.file"] = write(f"{name}.csv", f"size\n{rows}")
    return binmate.plan(pair(settings))


@pytest.mark.parametrize("limits", [[-1, 1], [0.5, 3], [1, np.inf], [-np.inf, -1]])
@pytest.mark.parametrize("seed", range(5))
def test_part_by_part_makes_no_reject_that_spare_parts_could_avoid(seed, limits):
    rng = np.random.default_rng(seed)
    holes, shafts = rng.uniform(-2, 2, 3).round(1), rng.uniform(-6, 6, 9).round(1)
    stackups = (holes - np.array(list(permutations(shafts, 3)))).round(1)
    possible = ((stackups >= limits[0]) & (stackups <= limits[1])).all(axis=1).any()
    assert (planned(holes, shafts, limits).to_dict()["yield"] == 1) == possible


@pytest.mark.parametrize("method", [*GAS, "exact", "part-by-part"])
def test_limits_come_before_narrowness(method):
    """The narrowest plan takes the small shafts, and makes nothing but rejects."""
    holes = np.tile([-1.5, -0.5, 0.5, 1.5], 10)
    shafts = [*(holes - 4), *np.tile([-2.5, -0.5, 0.5, 2.5], 10)]
    assert planned(holes, shafts, [-4, 3.9], method).to_dict()["yield"] == 1
    assert planned(holes, shafts, None, "part-by-part").range == 0


@pytest.mark.parametrize("method", GAS)
def test_with_parts_to_spare_a_ga_makes_no_more_rejects_than_exact(method):
    rng = np.random.default_rng(0)
    holes, shafts = (rng.normal(0, 2, parts).clip(-6, 6).round(1) for parts in (150, 170))
    found = (planned(holes, shafts, [-2, 2], own).picklist.stackup for own in (method, "exact"))
    own, least = ((stackups.abs() > 2).sum() for stackups in found)
    assert own <= least


@pytest.mark.parametrize(
    ("limits", "method", "note"),
    [
        ([13, 20], "exact", "stack up to between -12 and 12 µm"),
        ([-1, 1], "max-yield", '"max-yield" builds nothing'),
    ],
)
def test_limits_that_nothing_can_meet_are_explained(limits, method, note):
    assert note in planned([0.5], [0.5], limits, method).notes[-1]
