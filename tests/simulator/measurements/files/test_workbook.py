import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from simulator import ceilings
from simulator.errors import InputError

# bores.xls and bores.ods are synthetic, and were saved by LibreOffice.
SAVED = Path(__file__).parents[3] / "data" / "workbooks"
TABLE = [("id", "size"), ("A1", 35.003), ("A2", 35.011)]


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if edit:
            edit(sheet)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def edited(data, old, new):
    """A workbook with some of its XML replaced."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(packed, "w") as after:
        for name in before.namelist():
            after.writestr(name, re.sub(old, new, before.read(name)))
    return packed.getvalue()


def test_rows_are_numbered_as_excel_shows_them(read):
    rows = [(), ("Bores",), (), *((None, *row) for row in TABLE)]
    found = read(workbook(Mon=rows), "parts.xlsx")
    assert (found.values.tolist(), found.rows.tolist()) == ([35.003, 35.011], [5, 6])


def test_ids_are_as_excel_shows_them(read):
    def pad(sheet):
        sheet["A2"].number_format = "000"

    rows = [("id", "size"), *((part, 1.5) for part in (8, "007", "NA", "1E3", 1001.0, "'=x"))]
    found = read(workbook(pad, Mon=rows), with_ids=True)
    assert found.ids == ["008", "007", "NA", "1E3", "1001", "'=x"]


def test_choice_of_sheet(read):
    data = workbook(Notes=[("Read me",)], Mon=TABLE, Tue=[("size",), (1.5,)])
    assert read(data, sheet=" tue").values.tolist() == [1.5]
    with pytest.raises(InputError, match='Name the sheet: "Mon", "Tue"'):
        read(data)
    with pytest.raises(InputError, match='no sheet "Wed"'):
        read(data, sheet="Wed")
    assert 'sheet "Mon"' in read(workbook(Notes=[("Read me",)], Mon=TABLE)).describe()


@pytest.mark.parametrize("cell", ["#DIV/0!", True, "=B2+1"])
def test_errors_truths_and_formulas_without_a_result(read, cell):
    with pytest.raises(InputError, match=r"row 4: .* not a number"):
        read(workbook(Mon=[*TABLE, ("A3", cell)]))


def test_zeros_that_stand_in_for_results_are_refused(read):
    data = workbook(Mon=[("raw", "dev"), (20.002, "=A2-20"), (20.0, "=A3-20")])
    zeros = edited(data, rb"<v ?/>", b"<v>0</v>")
    with pytest.raises(InputError, match=r'row 2: "=A2-20" .* let it recalculate'):
        read(zeros, column="dev")
    assert read(zeros, column="raw").values.tolist() == [20.002, 20.0]
    worked_out = edited(zeros, rb' fullCalcOnLoad="1"', b"")
    assert read(worked_out, column="dev").values.tolist() == [0, 0]
    given = edited(zeros, rb"A2-20</f><v>0", b"A2-20</f><v>0.002")
    assert read(given, column="dev").values.tolist() == [0.002, 0]


@pytest.mark.parametrize("extent", [b"A1:B2", b"A1:XFD1048576"])
def test_a_sheet_is_read_whatever_extent_it_claims(read, extent):
    data = edited(workbook(Mon=TABLE), b'ref="A1:B3"', b'ref="%s"' % extent)
    assert read(data).values.tolist() == [35.003, 35.011]


def test_a_sheet_that_spans_too_much_is_refused_only_if_it_is_read(read):
    data = edited(workbook(Mon=TABLE, Far=[(), (), (), (1.5,)]), b'r="A4"', b'r="XFD1000000"')
    with pytest.raises(InputError, match='"Far" spans more than the limit'):
        read(data)
    assert read(data, sheet="Mon").values.tolist() == [35.003, 35.011]


def test_a_name_merged_over_numbered_columns(read):
    rows = [("Hour", "Pin [mm]"), (None, 1, 2), (6, 8.004, 8.007), (7, 8.006, 8.002)]
    data = workbook(lambda sheet: sheet.merge_cells("B1:C1"), Mon=rows)
    found = read(data, column="Pin")
    assert (found.values.tolist(), found.unit) == ([8.004, 8.007, 8.006, 8.002], "mm")
    assert read(data, column="2").values.tolist() == [8.007, 8.002]


@pytest.mark.parametrize(("name", "ids"), [("bores.ods", "007 008 009"), ("bores.xls", "7 8 9")])
def test_other_kinds_of_workbook(read, name, ids):
    data = (SAVED / name).read_bytes()
    found = read(data, column="size", with_ids=True)
    assert (found.values.tolist(), found.rows.tolist()) == ([20.004, 20.011, 20.007], [4, 5, 6])
    assert (found.ids, found.unit) == (ids.split(), "mm")
    assert read(data, column="twice").values.tolist() == [40.008, 40.022, 40.014]


def test_an_error_cell_is_refused_in_ods_and_listed_in_xls(read):
    with pytest.raises(InputError, match='row 5: "#DIV/0!"'):
        read((SAVED / "bores.ods").read_bytes(), column="fault")
    assert (5, "no reading") in read((SAVED / "bores.xls").read_bytes(), column="fault").skipped


def test_ods_with_prefixes_of_its_own(read):
    data = edited((SAVED / "bores.ods").read_bytes(), rb"(?<=[</ :])table(?=:|=.urn)(?!:1)", b"t")
    assert read(data, column="size").values.tolist() == [20.004, 20.011, 20.007]


def test_a_workbook_that_unpacks_past_the_limit(read, monkeypatch):
    data = workbook(Mon=TABLE)
    monkeypatch.setattr(ceilings, "MAX_FILE_BYTES", len(data))
    with pytest.raises(InputError, match="unpacks to"):
        read(data)


def test_damaged_workbooks(read):
    for data in (workbook(Mon=TABLE)[:900], b"\xd0\xcf\x11\xe0" + bytes(100)):
        with pytest.raises(InputError, match="not a readable xlsx, xls or ods"):
            read(data)
