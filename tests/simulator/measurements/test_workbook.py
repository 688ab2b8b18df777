import io
import zipfile

import openpyxl
import pytest

from simulator import ceilings
from simulator.errors import InputError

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


def claiming(extent):
    """A workbook whose sheet claims another extent than it has."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(Mon=TABLE))) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'ref="A1:B3"', b'ref="%s"' % extent))
    return data.getvalue()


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


def test_a_sheet_that_claims_too_little_is_read_in_full(read):
    assert read(claiming(b"A1:B2")).values.tolist() == [35.003, 35.011]


def test_a_sheet_that_claims_too_much_is_refused(read):
    with pytest.raises(InputError, match="spans more than the limit"):
        read(claiming(b"A1:XFD1048576"))


def test_a_workbook_that_unpacks_past_the_limit(read, monkeypatch):
    data = workbook(Mon=TABLE)
    monkeypatch.setattr(ceilings, "MAX_FILE_BYTES", len(data))
    with pytest.raises(InputError, match="unpacks to"):
        read(data)


def test_damaged_and_old_workbooks(read):
    with pytest.raises(InputError, match="not a readable xlsx"):
        read(workbook(Mon=TABLE)[:900])
    with pytest.raises(InputError, match=r"old \.xls"):
        read(b"\xd0\xcf\x11\xe0" + bytes(100))
