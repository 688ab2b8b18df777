"""Ids, units, the account of what was read, and files that cannot be read."""

import pytest

from simulator import ceilings
from simulator.errors import InputError
from simulator.measurements import read_measurements


def test_ids_stay_text(read):
    found = read("id,size\n007,1.5\nNA,1.6\n1E3,1.7\n7,1.8\n#12,1.9\n", with_ids=True)
    assert (found.ids, found.id_column) == (["007", "NA", "1E3", "7", "#12"], "id")


def test_one_protecting_apostrophe_is_undone(read):
    cells = ["'=A1", "''=A1", "'-7", "'+7", "'@x", "'\tx", "'plain", '="007"']
    text = "\ufeffid,size [um]\n" + "".join(f"{cell},1.5\n" for cell in cells)
    assert read(text, with_ids=True).ids == [
        "=A1",
        "'=A1",
        "-7",
        "+7",
        "@x",
        "\tx",
        "'plain",
        "007",
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [("A,1.5\nB,1.6\nA,1.7\n", 'row 4: duplicate id "A", which row 2'), (",1.5\nB,1.6\n", "blank")],
)
def test_faulty_ids_matter_only_when_ids_are_read(read, rows, message):
    assert read("id,size\n" + rows).ids is None
    with pytest.raises(InputError, match=message):
        read("id,size\n" + rows, with_ids=True)


def test_ids_are_not_made_of_batches_or_dates(read):
    text = "batch no,when,size\n1,2024-01-01,1.5\n2,2024-01-02,1.6\n"
    assert read(text, with_ids=True).ids is None
    assert read(text, with_ids=True, id_column="Batch No").ids == ["1", "2"]


def test_ids_that_follow_their_values(read):
    text = "bore,id,length,id\n35.1,A,80.1,B\n35.2,B,80.2,A\n"
    assert read(text, column="length", with_ids=True).ids == ["B", "A"]


@pytest.mark.parametrize("options", [{}, {"column": "diameter", "id_column": "serial"}])
def test_a_header_alone_is_an_empty_stock(read, options):
    found = read("\ufeffserial,diameter [mm]\r\n", with_ids=True, to_unit="um", **options)
    assert (len(found.values), found.ids, found.column) == (0, [], "diameter")
    assert "read 0 values" in found.describe()


@pytest.mark.parametrize(
    "text",
    [
        "size [µm]\n35003\n",
        "Size (um)\n35003\n",
        "size_um\n35003\n",
        "size in μm\n35003\n",
        "size\nµm\n35003\n",
        "size\n35003 µm\n",
        "Unit: microns\nsize\n35003\n",
        "size,unit\n35003,um\n",
        "size [cm]\n3.5003\n",
    ],
)
def test_a_stated_unit_is_converted_exactly(read, text):
    found = read(text, column="size [mm]", to_unit="mm")
    assert (found.values.tolist(), found.unit, found.column.lower()) == ([35.003], "mm", "size")
    assert "Converted from" in found.describe()


def test_declared_assumed_and_unknown_units(read):
    assert read("size\n1.25\n", unit="in", to_unit="mm").values.tolist() == [31.75]
    assert read("size\n1.25\n", to_unit="um").values.tolist() == [1.25]
    assert read("dia_in\n1.25\n").unit is None


def test_limits_are_converted_too(read):
    found = read("id,size [mm]\nLSL,35\nUSL,35.018\nA1,35.003\n", to_unit="um")
    assert (found.values.tolist(), found.limits) == ([35003], (35000, 35018))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("size [mm]\n1.5\n", {"unit": "um"}, "given as um, but .* in mm"),
        ("size\n1.5 mm\n", {"unit": "in"}, "given as in, but .* in mm"),
        ("size [mm]\n1.5 um\n", {}, "says mm, but its cells say um"),
        ("size\n1.5 mm\n1500 um\n", {}, "row 3: .* one unit"),
        ("size,unit\n1.5,mm\n1500,um\n", {}, "row 3: .* one unit"),
        ("mass [kg]\n1.5\n", {"to_unit": "mm"}, "not a known unit of length"),
        ("size\n1.5\n", {"unit": "ell"}, "unknown unit"),
    ],
)
def test_units_that_disagree(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_the_account_of_a_file(read):
    text = "Bores\nid,size [µm]\nA1,1.5\nA2,1.6\nA3,\n\nA4,1.7\n".encode("cp1252")
    assert read(text, with_ids=True).describe().split("parts.csv: ")[1] == (
        'read 3 values of "size" in um from rows 3-4, 7, with ids from "id". Skipped row 1 (title '
        "or header); row 5 (no reading); row 6 (empty). Took the encoding to be cp1252."
    )


def test_the_account_stays_short(read):
    found = read("size\n" + "1.5\n\n" * 2000)
    assert len(found.skipped) == 2000
    assert len(found.describe()) - len(found.source) < 250


def test_a_bad_cell_far_past_the_rows_that_show_the_layout(read):
    with pytest.raises(InputError, match="row 3002"):
        read("size\n" + "1.5\n" * 3000 + "1.5.1\n1.5\n")


@pytest.mark.parametrize(("name", "message"), [("gone.csv", "no such file"), ("", "a folder")])
def test_paths_that_are_not_files(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_measurements(tmp_path / name)


def test_a_file_past_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(ceilings, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        read("size\n" + "1.5\n" * 25)
