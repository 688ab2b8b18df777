"""Several readings a row, and the keys that choose rows. All readings are synthetic."""

import tracemalloc

import pytest

from simulator.errors import InputError
from simulator.measurements import Question, decoding
from simulator.measurements.tables.selection import holds

SUBGROUPS = [[8.004, 8.007, 8.001], [8.006, 8.002, 8.005], [8.003, 8.008, 8.004]]
ALL = [size for row in SUBGROUPS for size in row]


def chart(header, label="{}", separator=","):
    rows = ([label.format(number), *map(str, row)] for number, row in enumerate(SUBGROUPS, 1))
    return header + "\n" + "".join(separator.join(row) + "\n" for row in rows)


CHARTS = {
    "named": chart("subgroup,x1,x2,x3"),
    "numbered": chart("Stunde,1,2,3"),
    "no name for the labels": chart(",1,2,3"),
    "dated": chart("Date;1;2;3", "2025-03-0{}", ";"),
    "titled": chart("Pins, line 2\n\nStunde,1,2,3"),
    "with units": chart("Stunde,1,2,3\n,mm,mm,mm"),
    "two rows": chart("Stunde,Pin,,\n,1,2,3"),
    "aligned": chart("Stunde  1      2      3", separator="  "),
}


@pytest.mark.parametrize("text", CHARTS.values(), ids=CHARTS)
def test_a_control_chart_is_read_whole_row_by_row(read, text):
    found = read(text)
    assert found.values.tolist() == ALL
    assert read(text, column=found.columns).values.tolist() == ALL
    assert read(text, column=found.columns[2]).values.tolist() == ALL[2::3]


def test_a_numbered_header_that_is_repeated(read):
    assert read(chart("subgroup,1,2,3") * 2).values.tolist() == ALL * 2


def test_first_readings_that_count_by_chance(read):
    assert read("id,a,b,c\nA1,1,2,3\nA2,2,0,4\nA3,3,1,1\n", column="c").values.tolist() == [3, 4, 1]
    assert read("1 2 3\n4 2 5\n2 6 1\n", column="3").values.tolist() == [3, 5, 1]


@pytest.mark.parametrize(
    ("text", "asker"),
    [(chart("serial,x1,x2,x3", "S{}"), "fit"), (CHARTS["named"], "stock")],
)
def test_readings_that_may_be_of_one_part_are_pooled_only_on_request(read, text, asker):
    with pytest.raises(Question, match='"x1" to "x3" as one sample') as asked:
        read(text, asker=asker)
    assert read(text, column=asked.value.answers[-1].value).values.tolist() == ALL


def test_numbered_columns_of_different_sizes_are_not_offered_as_one(read):
    with pytest.raises(Question) as asked:
        read("hour,d1,d2,d3\n1,8.01,9.01,8.02\n2,8.02,9.03,8.01\n")
    assert [answer.value for answer in asked.value.answers][-3:] == ["d1", "d2", "d3"]


def test_each_of_several_readings_has_its_row_and_an_id(read):
    text = "id,a,b\nT1,1.5,1.6\nT2,,1.7\nT3,,\n"
    found = read(text, column=["b", "a"], with_ids=True)
    assert (found.values.tolist(), found.rows.tolist()) == ([1.6, 1.5, 1.7], [2, 2, 3])
    assert (found.ids, found.skipped) == (["T1/b", "T1/a", "T2/b"], ((4, "no reading"),))
    assert read("a,b\n1.5,1.6\n", column=["a", "b"], with_ids=True).ids == ["2/a", "2/b"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"column": ["a", "A"]}, "named twice"),
        ({"column": ["a", "b"]}, "in mm and um"),
        ({"column": "a", "rows": (7, 9)}, "empty in the rows asked for"),
        ({"column": "a", "rows": (3, 2)}, "first and then the last"),
        ({"column": "a", "rows": "2:3"}, "first and then the last"),
        ({"column": "a", "where": {"c": "x"}}, 'no column "c"'),
        ({"column": "a", "where": "b=2"}, "pairs columns with values"),
    ],
)
def test_keys_that_do_not_suit_the_file(read, options, message):
    with pytest.raises(InputError, match=message):
        read("a [mm],b [um]\n1.5,2\n1.6,3\n", **options)


@pytest.mark.parametrize("separator", [",", "  "])
def test_rows_deep_in_a_file_keep_its_header_and_pass_over_its_faults(read, separator):
    lines = ["id,size [mm]", *(f"A{row},{row}.5" for row in range(2, 2000)), "oh,1,2,3"]
    lines[700] = "A701,broken,1,2"
    found = read("\n".join(lines).replace(",", separator), rows=(1500, 1502), with_ids=True)
    assert (found.values.tolist(), found.ids[0]) == ([1500.5, 1501.5, 1502.5], "A1500")
    assert (found.column, found.unit) == ("size", "mm")


def test_rows_choose_one_of_two_tables_with_its_own_header(read):
    text = "id,bore [mm]\nA1,20.1\nA2,20.2\n\nPins\nid,pin [um]\nB1,19.5\nB2,19.6\n"
    first, second = read(text, rows=(2, 3)), read(text, rows=(7, 8))
    assert (first.column, first.unit, first.values.tolist()) == ("bore", "mm", [20.1, 20.2])
    assert (second.column, second.unit, second.values.tolist()) == ("pin", "um", [19.5, 19.6])


@pytest.mark.parametrize(
    ("cell", "wanted", "same"),
    [("20.000", "20", True), ("1,5", "1.5", True), ("1.10", "1.1", False), ("007", "7", False)],
)
def test_where_compares_numbers_but_not_codes(cell, wanted, same):
    assert holds(cell, wanted) == same


@pytest.mark.parametrize(
    ("asker", "advice"),
    [("stock", "a lot at a time.* rows = \\[2, 101\\]"), ("fit", "A sample.* --rows 2:101")],
)
def test_reading_stops_once_there_are_too_many(read, asker, advice):
    text = "size\n" + "1.5\n" * 5000 + "a fault that is never reached,1,2\n"
    with pytest.raises(InputError, match=f"the limit is 100. .*{advice}"):
        read(text, most=100, asker=asker)
    assert len(read(text, most=100, rows=(2, 101)).values) == 100


def test_memory_grows_by_little_more_than_the_readings(read, monkeypatch):
    monkeypatch.setattr(decoding, "_PIECE", 10_000)

    def peak(rows):
        data = b"id,size\n" + b"A1234567,20.0041\n" * rows
        tracemalloc.start()
        read(data)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    # A row has 17 bytes, and its number and value 16 more. Its two cells as strings take 130.
    assert (peak(13_000) - peak(3000)) / 10_000 < 100
