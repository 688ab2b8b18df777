import pytest

import binmate
from analysis.report.formatting import edge_format, grade_format, number, percent


@pytest.mark.parametrize(
    ("share", "text"),
    [(1, "100%"), (0.99996, "99.996%"), (0.5, "50%"), (0.0004, "0.04%"), (0, "0%")],
)
def test_only_all_is_100_percent(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(1234567.8, "1,234,568"), (0.00001234567, "0.00001235"), (-2.5, "−2.5"), (-0.0, "0")],
)
def test_numbers_have_no_exponent(value, text):
    assert number(value) == text


def test_findings_are_computed_from_the_data_and_given_in_micrometres():
    result = binmate.plan("empirical", settings={"matching.method": "exact"})
    text = " ".join(result.findings)
    assert f"builds {result.assemblies} assemblies" in text
    assert f"a range of {result.guaranteed_range * 1000:g} µm" in text
    assert f"the stack-ups span {result.range * 1000:g} µm" in text
    assert "This is the optimum" in text


def test_grades_are_written_with_equally_many_decimals():
    grades = [1.997, 2.0, 2.01]
    assert list(map(grade_format(grades), grades)) == ["1.997", "2.000", "2.010"]


@pytest.mark.parametrize(
    ("edges", "texts"),
    [
        ([35, 35.0025, 35.005], ["35.0000", "35.0025", "35.0050"]),
        ([-6, -0.8614545, 6], ["−6.000", "−0.861", "6.000"]),
        ([0, 2, 4], ["0", "2", "4"]),
    ],
)
def test_edges_are_written_with_equally_many_decimals(edges, texts):
    assert list(map(edge_format(edges), edges)) == texts
