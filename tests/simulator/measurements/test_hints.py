import numpy as np
import pytest

from simulator.measurements import miss_hint

DEVIATIONS = np.array([0.003, 0.009, 0.015])  # mm
ABSOLUTE = (35.0, 35.0, 35.018, "mm")
FROM_ZERO = (0.0, 0.0, 0.018, "mm")


@pytest.mark.parametrize(
    ("values", "drawing", "expected"),
    [
        ((35 + DEVIATIONS) * 1000, ABSOLUTE, "look like µm, not mm"),
        ((35 + DEVIATIONS) / 25.4, ABSOLUTE, "look like in, not mm"),
        (DEVIATIONS * 1000, FROM_ZERO, "look like µm, not mm"),
        (DEVIATIONS, ABSOLUTE, "deviations from nominal, not absolute"),
        (DEVIATIONS * 1000, ABSOLUTE, "deviations from nominal in µm"),
        (35 + DEVIATIONS, FROM_ZERO, "absolute sizes, while"),
        (12 + DEVIATIONS, FROM_ZERO, "absolute sizes, while"),
        (35 + DEVIATIONS, (0.0, 0.0, 18.0, "um"), "absolute sizes in mm"),
    ],
)
def test_likely_causes(values, drawing, expected):
    assert expected in miss_hint(values, *drawing)


def test_another_size_is_only_stated():
    assert miss_hint(12 + DEVIATIONS, *ABSOLUTE) == (
        "The sizes lie from 12.003 to 12.015, but the tolerance is 35 to 35.018 mm."
    )


def test_a_tolerance_typed_as_sizes_is_given_back_as_deviations():
    assert "such as [0, 0.018]" in miss_hint(35 + DEVIATIONS, 35.0, 70.0, 70.018, "mm")
