import re

import numpy as np
import pytest

import binmate
from analysis.optimizing.aims import Rank
from analysis.optimizing.freedom import parse_free
from analysis.optimizing.key_search import search_keys
from tests.support import pair

GAIN = "components.hole.steer.gain"


def values(text):
    (found,) = parse_free([text], pair(steer={"rule": "centre"})).values.values()
    return found


def test_a_range_is_whole_or_not_by_its_key():
    assert values("binning.bins=3:6") == [3, 4, 5, 6]
    assert values(f"{GAIN}=0:1") == [n / 100 for n in range(101)]


def test_a_wide_range_has_round_values_in_even_ratios():
    sizes = values("matching.batch_size=5:12345")
    assert {5, 6, 99, 110, 1200, 12345} <= set(sizes)
    assert not {101, 1234} & set(sizes)


def test_a_list_may_hold_tables_with_colons():
    assert values('components.hole.size={ file = "c:/a.csv" },none') == [
        {"file": "c:/a.csv"},
        "none",
    ]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"free": "edge"}, "takes edges, KEY=LO:HI or KEY=A,B,C"),
        ({"free": []}, "nothing to search"),
        ({"free": "binning.bins=8:4"}, "the lower end first"),
        ({"free": "binning.bins=2:4:1"}, "needs two numbers"),
        ({"free": "binning.bins=2:400"}, "the limit is 50"),
        ({"free": "binning.bims=2:4"}, 'Did you mean "bins"?'),
        ({"free": "matching.method=exact,exakt"}, 'unknown method "exakt"'),
        ({"free": ["binning.bins=2,3", "binning.bins=4:5"]}, "given twice"),
        ({"free": "run.seed=1:9"}, "no part of a design"),
        ({"free": "assembly.limits.2=1:9"}, "no part of a design"),
        ({"free": ["edges", "components.hole.edges.2=-1:1"]}, "is free already"),
        ({"settings": {"matching.method": "part-by-part"}}, "edges change nothing here"),
        ({"settings": {"components.hole.bins": 1, "binning.bins": 1}}, "no edges to move"),
        ({"best": "mean"}, "neither more nor less mean is better"),
        ({"best": "yield"}, "needs assembly.limits"),
        ({"require": "cost_per_good <= 1"}, "needs a [costs] table"),
        ({"budget": 1}, "2 trials or more"),
        ({"resume": True}, "resume needs `out`"),
    ],
)
def test_a_question_that_cannot_be_answered_is_refused_by_name(asked, message):
    scenario = pair({"components.hole.edges": [-6, 0, 6]})
    with pytest.raises(binmate.InputError, match=re.escape(message)):
        binmate.optimize(scenario, **{"free": "edges", "best": "sd"} | asked)


@pytest.mark.parametrize("seed", range(3))
def test_the_key_search_finds_where_a_requirement_is_just_met(seed):
    """Of 20,000 points, the one with the least x of at least 137, and with y nearest 40."""
    freedom = parse_free(
        ["matching.ga.pressure=0:2", f"{GAIN}=0:1"], pair(steer={"rule": "centre"})
    )
    ranks = {}

    def trying(points):
        assert not set(points) & set(ranks)
        ranks.update({(x, y): Rank(0, max(137 - x, 0), x + abs(y - 40)) for x, y in points})
        return [ranks[own] for own in points]

    search_keys(freedom, trying, 130, seed)
    assert len(ranks) <= 130
    assert np.allclose(min(ranks, key=ranks.get), (137, 40), atol=1)
