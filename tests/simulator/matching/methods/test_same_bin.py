from itertools import product

import numpy as np
import pytest

import binmate
from tests.simulator.matching.measured import random_batch
from tests.support import CASE_1, batch_of, equal_edges, match


def test_it_takes_the_compensating_bin():
    adding = match("same-bin", CASE_1)
    assert adding.marks.tolist() == [[b, 5 - b] for b in range(6)]
    assert adding.counts.tolist() == [7, 67, 260, 370, 111, 5]

    subtracting = match("same-bin", batch_of(CASE_1.counts, equal_edges(12, 18), [1, -1]))
    assert subtracting.marks.tolist() == [[b, b] for b in range(6)]
    assert subtracting.counts.tolist() == [5, 67, 260, 331, 98, 7]


def is_like_with_like(batch, marks):
    bins, found = batch.product.bins_of(marks), np.ones(len(marks), bool)
    for fit in batch.product.fits:
        (first, sign), *mates = fit.terms
        for d, coefficient in mates:
            found &= bins[:, first] == (bins[:, d] if sign * coefficient < 0 else 3 - bins[:, d])
    return found


@pytest.mark.parametrize("shape", ["spool", "ring", "stack", "twin", "apart"])
def test_it_builds_like_with_like_until_no_such_group_is_left(shape):
    rng = np.random.default_rng(0)
    for _ in range(10):
        batch = random_batch(rng, shape, 30)
        plan = match("same-bin", batch)
        assert plan.assemblies > 0
        assert is_like_with_like(batch, plan.marks).all()

        left = [
            held - used for held, used in zip(batch.counts, plan.used(batch.product), strict=True)
        ]
        owners = [own.component for own in batch.product.positions]
        groups = np.array(list(product(*(range(len(left[c])) for c in owners))))
        for group in groups[is_like_with_like(batch, groups)]:
            parts = list(zip(owners, group, strict=True))
            assert any(parts.count((c, mark)) > left[c][mark] for c, mark in parts)


def test_an_engine_is_built_by_its_manual():
    picks = binmate.plan("engine", settings={"matching.method": "same-bin"}).picklist
    for n in range(1, 5):
        assert picks[f"block.bore{n}_bin"].equals(picks[f"piston.{n}.skirt_bin"])
        assert picks[f"piston.{n}.pin_bore_bin"].equals(picks[f"pin.{n}_bin"])
    # Any crankshaft goes with any block, and the chart gives the shells.
    steps = 2 * picks["block.housing1_bin"] - picks["crankshaft.journal1_bin"]
    assert steps.nunique() == 5
    assert np.allclose(picks["shell.1_grade"], 1.987 + 0.002 * steps)
    assert not picks.outside_limits.any()


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (
            {"components.ring.features.width.bins": 3},
            '"piston.groove" has 4 and "ring.width" has 3',
        ),
        ({"fits.side.terms.cylinder": 1}, 'exactly two terms in a fit, and "side" has 3'),
    ],
)
def test_it_names_the_fit_that_it_cannot_pair(settings, reason):
    with pytest.raises(binmate.InputError, match=reason):
        binmate.run("piston-ring", settings={"matching.method": "same-bin"} | settings)
