from pathlib import Path

import numpy as np
import openpyxl
from python_calamine import CalamineWorkbook

from analysis.storage import workbooks


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(workbooks, "LAST_ROW", 4)
    workbooks.write_xlsx(Path("x.xlsx"), {"Long": {"n": np.arange(7)}, "Full": {"n": np.arange(3)}})
    found = {own.title: [n for (n,) in own.values] for own in openpyxl.load_workbook("x.xlsx")}
    assert found == {
        "Long": ["n", 0, 1, 2],
        "Long-2": ["n", 3, 4, 5],
        "Long-3": ["n", 6],
        "Full": ["n", 0, 1, 2],
    }


def test_no_character_breaks_the_xml():
    texts = [f"a{sign}" for sign in "\x00\x0b\x1f\ud800\ufffe\uffff"]
    workbooks.write_xlsx(Path("x.xlsx"), {"Sheet": {"\uffff": [*texts, "<&>\U0001f529"]}})
    cells = [cell for (cell,) in openpyxl.load_workbook("x.xlsx").active.values]
    assert cells == ["\ufffd", *["a\ufffd"] * 6, "<&>\U0001f529"]


def test_an_id_that_looks_like_one_of_excels_escapes_stays_as_it_is():
    workbooks.write_xlsx(Path("x.xlsx"), {"Sheet": {"id": ["P_x0041_"]}})
    sheet = CalamineWorkbook.from_path("x.xlsx").get_sheet_by_index(0)
    assert sheet.to_python() == [["id"], ["P_x0041_"]]
