import math

import pytest

from simulator.errors import InputError

HEAD = (
    "K0100 2\nK1001 Shaft\nK2002/1 Journal\nK2110/1 1.19\nK2111/1 1.21\n"
    "K2002/2 Journal length\nK2101/2 8\nK2112/2 -0.1\nK2113/2 0.2\nK2142/0 cm\n"
)
VALUE_LINES = (
    "1.2004E+0000\x140\x1401.02.2024/06:00:00\x0f8.01\x140\nK0014/0 007\n"
    "0\x14255\x0f8.02\x140\nK0014/0 008\n"
    "1.1990\x0f8.03\nK0014/0 009\n"
)
KEY_LINES = (
    "K0001/1 1.2004\nK0014/1 007\nK0001/2 8.01\nK0014/2 007\n"
    "K0001/1 0\nK0002/1 255\nK0001/2 8.02\nK0014/0 008\n"
    "K0001 1.1990\x0f8.03\nK0014 009\n"
)


@pytest.mark.parametrize("body", [VALUE_LINES, KEY_LINES])
def test_values_ids_and_limits(read, body):
    found = read(HEAD + body, "a.dfq", column="journal", with_ids=True, to_unit="mm")
    assert (found.values.tolist(), found.ids) == ([12.004, 11.99], ["007", "009"])
    assert found.limits == (11.9, 12.1)
    assert [why for _, why in found.skipped] == ["marked invalid by attribute 255"]

    second = read(HEAD + body, "misnamed.txt", column="2", with_ids=True)
    assert (second.values.tolist(), second.ids) == ([8.01, 8.02, 8.03], ["007", "008", "009"])
    assert (second.unit, second.limits) == ("cm", (7.9, 8.2))


def test_an_id_reaches_only_the_values_of_its_own_part(read):
    body = "K0001/1 1.2\nK0001/2 8.0\nK0014/0 A\nK0001/1 1.3\nK0014/0 B\n"
    assert read(HEAD + body, "a.dfq", column="2", with_ids=True).ids == ["A"]


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (VALUE_LINES, {}, 'Name the column: "Journal", "Journal length"'),
        ("", {}, "no measured values"),
        ("K0001/1 1.2x\n", {}, "row 11: .* not a number"),
        ("K001/1 1.2\n", {}, "row 11: .* not a Q-DAS key line"),
        ("K0001/1 1.2\nK0002/1 256\n", {}, "no valid values"),
        ("K0001/1 1.2\n", {"with_ids": True, "id_column": "K0055"}, 'no field "K0055"'),
    ],
)
def test_faults(read, body, options, message):
    with pytest.raises(InputError, match=message):
        read(HEAD + body, "a.dfq", **options)


def test_ids_stay_with_their_kind_of_part_and_their_characteristic(read):
    by_part = "K1001/1 A\nK2002/1 a\n{}K1001/2 B\nK2002/2 b\n{}"
    first, second = "K0001/1 1.1\nK0014/0 A1\nK0001/1 1.2\nK0014/0 A2\n", "K0001/2 5\nK0014/0 B1\n"
    for text in (by_part.format(first, second), by_part.format("", first + second)):
        assert read(text, "a.dfq", column="a", with_ids=True).ids == ["A1", "A2"]
        assert read(text, "a.dfq", column="b", with_ids=True).ids == ["B1"]


@pytest.mark.parametrize(
    ("keys", "limits"),
    [
        ("K2110/1 0\nK2111/1 0.03\nK2120/1 2\nK2121/1 1\n", (-math.inf, 0.03)),
        ("K2110/1 0\nK2111/1 0.03\nK2120/1 0\nK2121/1 1\n", (-math.inf, 0.03)),
        ("K2110/1 0\nK2111/1 0.03\nK2120/1 0\nK2121/1 0\n", (0, 0.03)),
        ("K2110/1 0.001\nK2111/1 1\nK2121/1 2\n", (0.001, math.inf)),
        ("K2111/1 0.03\n", (-math.inf, 0.03)),
        ("K2101/1 0.01\nK2113/1 0.02\nK2110/1\n", (-math.inf, 0.03)),
        ("K2110/1 0\nK2111/1 0\n", None),
        ("K2004/1\nK2900/1 \0\0\0\0\0\0\0\0note\n", None),
    ],
)
def test_limits_and_keys_without_content(read, keys, limits):
    found = read("K0100 1\nK2002/1 Runout\n" + keys + "0.002\n0.004\n", "a.dfq")
    assert (found.values.tolist(), found.limits) == ([0.002, 0.004], limits)


@pytest.mark.parametrize(
    "body",
    [
        "1.2\x140\x1401.02.2024/06:00:00\x148.01\x140\x1401.02.2024/06:00:00\n",
        "1.2\x0f8.01\n1.2\x140\x1401.02.2024/06:00:008.01\x140\x1401.02.2024/06:00:00\n",
        "1.2\n8.01\n1.21\n8.02\n",
    ],
)
def test_records_that_lack_their_separator(read, body):
    with pytest.raises(InputError, match="one record for 2 characteristics"):
        read(HEAD + body, "a.dfq", column="1")


@pytest.mark.parametrize("body", [VALUE_LINES, KEY_LINES])
def test_a_pair_is_read_by_either_name(read, body):
    with pytest.raises(InputError, match=r"values are in a\.dfx, which is not beside it"):
        read(HEAD, "a.dfd")
    alone = read(body, "b.dfx", column="2")
    assert (alone.values.tolist(), alone.unit) == ([8.01, 8.02, 8.03], None)
    assert "no b.dfd beside it" in alone.describe()
    for text, name in ((body, "a.DFX"), (HEAD, "a.dfd")):
        found = read(text, name, column="Journal", with_ids=True)
        assert (found.values.tolist(), found.ids) == ([1.2004, 1.199], ["007", "009"])


def test_where_rows_and_several_columns(read):
    body = "".join(f"1.2{n}\x140\x14\x14\x14#L{n % 2}\x0f8.0{n}\n" for n in range(4))
    assert read(HEAD + body, column="1", where={"batch": "L1"}).values.tolist() == [1.21, 1.23]
    found = read(HEAD + body, column=["1", "2"], rows=(12, 13), with_ids=True)
    assert found.values.tolist() == [1.21, 8.01, 1.22, 8.02]
    assert found.ids[:2] == ["12/Journal", "12/Journal length"]
