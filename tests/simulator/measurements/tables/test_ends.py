"""Specifications and summaries, under labels that no list of words has. All is synthetic."""

import math

import pytest

from simulator.errors import InputError
from simulator.measurements import Question

SIZES = [12.007, 12.004, 12.013, 12.009, 12.011, 12.006]
PARTS = "".join(f"P{number},{size}\n" for number, size in enumerate(SIZES, 1))


@pytest.mark.parametrize(
    ("rows", "limits"),
    [
        ("Ritning,12.000\nStörst,12.018\nMinst,12.000\n", (12, 12.018)),
        ("Drawing size,12\nUpper limit,12.018\nLower limit,12.001\n", (12.001, 12.018)),
        ("基準,12.000\n上,0.018\n下,0.001\n", (12.001, 12.018)),
        ("Cote,12.01\nPlus,0.02\nMoins,0.02\n", (11.99, 12.03)),
        ("Go gauge,12.001\nNo-go gauge,12.018\n", (12.001, 12.018)),
        ("Top,12.018\nAim,12.009\nBottom,12.000\n", (12, 12.018)),
        ("<=,12.018\n>=,12.001\n", (12.001, 12.018)),
        ("Limit 1,12.001\nLimit 2,12.018\n", (12.001, 12.018)),
        ("Nominal,12\nUpper limit,0.018\nLower limit,-0.002\n", (11.998, 12.018)),
        ("Nominal,12\n+Tol,0.018\n-Tol,-0.002\n", (11.998, 12.018)),
        ("USL,12.018\n", (-math.inf, 12.018)),
        ("Upper limit,0.018\nLower limit,0\n", None),  # deviations from an unknown size
        ("Largest,12.013\nSmallest,12.004\n", None),  # of the readings
        ("UCL,12.016\nLCL,12.001\n", None),
    ],
)
def test_a_specification_above_the_parts(read, rows, limits):
    found = read("serial,bore\n" + rows + PARTS, with_ids=True)
    assert (found.values.tolist(), found.ids[0], found.limits) == (SIZES, "P1", limits)
    assert [why for _, why in found.skipped] == ["specification"] * rows.count("\n")


def test_labels_in_a_column_of_their_own(read):
    parts = "".join(f",{line}\n" for line in PARTS.splitlines())
    found = read(",serial,bore\nRitning,,12\nPlus,,0.018\nMinus,,0\n" + parts)
    assert (found.values.tolist(), found.limits) == (SIZES, (12, 12.018))


def test_readings_as_deviations_under_limits_as_sizes(read):
    found = read("id,dev\nNominal,12\nLSL,11.99\nUSL,12.02\nA1,0.004\nA2,-0.001\nA3,0.01\n")
    assert found.limits == (-0.01, 0.02)


def test_joined_files_repeat_their_specification(read):
    head = "serial,bore\nRitning,12.000\nStörst,12.018\nMinst,12.000\n"
    assert read(head + PARTS + head + PARTS).values.tolist() == SIZES * 2


@pytest.mark.parametrize(
    ("top", "bottom"),
    [
        ("Ritning,12.000\n", ""),
        ("(ค่ากำหนด),12.000\n", ""),
        ("", "3σ,0.010\n"),
        ("Master ring,12.008\n", ""),
        ("Ritning,12.000\nSpann,0.018\n", ""),
        (",12.000\n,12.018\n,12.000\n", ""),
        ("Gr1,12.000\nGr2,12.018\n", ""),
        ("", "Size,12.009\n±,0.009\n"),
        ("", "Snitt,12.0083\n"),
        ("", "Snitt,12.008\nSpridning,0.003\nAntal,6\n"),
        ("", "Upper limit,12.018\nLower limit,12.000\n"),
        ("", "\n,12.00833\n,0.00333\n"),
        ("", "Mean,12.008\nMax,12.013\n"),
        ("Ritning,12.000\n", "Snitt,12.0083\n"),
    ],
)
def test_rows_in_doubt_are_asked_about_and_either_answer_holds(read, top, bottom):
    text = "serial,bore\n" + top + PARTS + bottom
    first = 2 + top.count("\n")
    with pytest.raises(Question, match=f"--rows {first}:{first + 5}") as asked:
        read(text)
    others, every = (read(text, rows=answer.value) for answer in asked.value.answers)
    assert others.values.tolist() == SIZES
    assert len(every.values) == (top + PARTS + bottom).count(",")


def test_rows_that_run_past_the_end_do_not_vouch_for_it(read):
    with pytest.raises(InputError, match='"Mean" marks a summary'):
        read("serial,bore\n" + PARTS + "Mean,12.008\n", rows=(2, 999))


def test_a_summary_far_below_the_first_rows(read):
    with pytest.raises(Question, match="rows = \\[2, 3001\\] in the stock table"):
        read("id,bore\n" + PARTS * 500 + "Snitt,12.008\n", asker="stock")


@pytest.mark.parametrize(
    "ids",
    [
        "alpha beta gamma delta kappa omega",
        "NA 007 008 009 010 null",
        "A-1 A-2 B7 B8 B9 B10",
        "abcdef 3fa29c 77b0e1 a1b2c3 9e9e9e 0c0ffe",
        "=A1 P2 P3 P4 P5 <b>",
    ],
)
def test_odd_ids_are_still_parts(read, ids):
    rows = (f"{part},{size}\n" for part, size in zip(ids.split(), SIZES, strict=True))
    assert read("id,bore\n" + "".join(rows), with_ids=True).ids == ids.split()


@pytest.mark.parametrize(
    "ids", [[f"{n * 7919:06x}" for n in range(18)], [f"{a}{b}x" for a in "abc" for b in "defghi"]]
)
def test_a_tolerance_among_ids_without_a_pattern_is_asked_about(read, ids):
    parts = "".join(f"{part},{size}\n" for part, size in zip(ids, SIZES * 3, strict=True))
    with pytest.raises(Question, match="--rows 4:21"):
        read("id,bore\nØ12 H7,12.000\nØ12 H7 top,12.018\n" + parts)


def test_the_extremes_of_a_series_are_parts_even_if_they_come_first(read):
    assert len(read("id,bore\nP8,12.000\nP9,12.018\n" + PARTS).values) == 8


def test_a_remark_does_not_set_a_part_apart(read):
    text = "id,bore,remark\nP0,12.000,new tool\n" + PARTS + "P7,13.5,dropped\n"
    assert len(read(text).values) == 8


def test_labels_to_the_right_of_the_readings(read):
    lines = ("serial,bore\nRitning,12\nStörst,12.018\nMinst,12\n" + PARTS).splitlines()
    found = read("\n".join(",".join(line.split(",")[::-1]) for line in lines))
    assert (found.values.tolist(), found.limits) == (SIZES, (12, 12.018))


@pytest.mark.parametrize("separator", [",", " "])
def test_labels_of_several_words_over_ids_that_are_letters(read, separator):
    parts = "".join(f"{part},{size}\n" for part, size in zip("ABCDEF", SIZES, strict=True))
    text = "part,bore\nOn drawing,12\nAt most,12.018\nAt least,12\n" + parts
    found = read(text.replace(",", separator))
    assert (found.values.tolist(), found.column, found.limits) == (SIZES, "bore", (12, 12.018))
