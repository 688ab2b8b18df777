"""The distributions that do without SciPy give what SciPy's give, draw for draw."""

import numpy as np
import pytest
from scipy import stats

from simulator.process.distributions import Bars, Gaussian

EDGES, COUNTS = np.array([-1, 0, 1, 4, 4.5, 6, 7]), np.array([0, 3, 11, 0, 2, 0.0])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (Gaussian(3.5, 0.7), stats.norm(3.5, 0.7)),
        (Bars.of(EDGES, COUNTS), stats.rv_histogram((COUNTS, EDGES), density=False)),
    ],
)
def test_draws_shares_and_quantiles(ours, theirs):
    drawn = theirs.rvs(size=500, random_state=np.random.default_rng(1))
    assert ours.draw(np.random.default_rng(1), 500) == pytest.approx(drawn, abs=1e-13)
    x, scores = np.linspace(-2, 8, 41), np.linspace(-4, 4, 17)
    assert ours.below(x) == pytest.approx(theirs.cdf(x))
    assert ours.at_score(scores) == pytest.approx(theirs.ppf(stats.norm.cdf(scores)))
    assert ours.mean == pytest.approx(theirs.mean())


def test_no_score_falls_in_an_empty_bar():
    assert Bars.of(EDGES, COUNTS).at_score(np.array([-40.0, 40.0])) == pytest.approx([0, 6])
