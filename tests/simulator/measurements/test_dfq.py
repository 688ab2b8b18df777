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
