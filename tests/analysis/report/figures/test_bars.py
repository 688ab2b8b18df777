"""Bars keep what the histograms hold."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.report.figures.bars import like_bars
from simulator.outcomes.tally import Cells

CELL = 0.07


def histogram(values):
    cells = Cells(0.0, CELL)
    cells.add(np.asarray(values, float))
    return cells.record("um")


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(1, 2_000), st.floats(-9, 0), st.floats(0.5, 12))
def test_bars_share_a_width_end_on_the_limits_and_lose_nothing(seed, count, lower, allowance):
    rng, limits = np.random.default_rng(seed), (lower, lower + allowance)
    samples = rng.uniform(*limits, count), rng.normal(0, 4, count)
    inside, wide = both = like_bars([histogram(own) for own in samples], limits)
    assert inside.width == wide.width
    for bars, values in zip(both, samples, strict=True):
        assert bars.shares.sum() == pytest.approx(1)
        assert bars.shares.min() >= 0
        assert bars.centres @ bars.shares == pytest.approx(values.mean(), abs=bars.width / 2 + CELL)
    if inside.width <= allowance:
        used = inside.centres[inside.shares > 0]
        assert used.min() - inside.width / 2 >= limits[0] - 1e-6
        assert used.max() + inside.width / 2 <= limits[1] + 1e-6


def test_a_coarse_gauge_gets_a_bar_for_each_of_its_values():
    values = np.random.default_rng(0).normal(0, 2, 1_000).round()
    (bars,) = like_bars([histogram(values)])
    distinct, counts = np.unique(values, return_counts=True)
    assert bars.centres == pytest.approx(distinct, abs=CELL)
    assert bars.shares == pytest.approx(counts / 1_000)
