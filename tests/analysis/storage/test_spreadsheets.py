"""The lists that a plan writes for the shop floor."""

import csv
from pathlib import Path

import openpyxl
import pytest

import binmate
from tests.support import pair, write

IDS = ["=1+1", "+x", "-y", "@SUM(A1)", "007", "NA", "1E3", "#N/A", 'a,"b"', "轴-1"]


@pytest.fixture
def result():
    with Path("parts.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [*((part, -1.5) for part in IDS), ("=bad", 9)]
        csv.writer(file).writerows([("id", "size"), *rows])
    component = {"tolerance": [-6, 6], "stock": {"file": "parts.csv"}}
    scenario = pair({"components": {"=a": component, "b": component}})
    return binmate.plan(scenario, out="plan", report=False)


def test_in_csv_no_text_becomes_a_formula(result):
    with Path("plan/picklist.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == [
        *("assembly", "'=a_id", "'=a_size", "'=a_bin", "b_id", "b_size", "b_bin", "stackup")
    ]
    assert [row[1] for row in rows] == [f"'{own}" for own in IDS[:4]] + IDS[4:]
    assert rows[0][5:] == ["-1.5", "3", "-3.0"]
    assert "'=a,'=bad,9.0,oversize" in Path("plan/scrap.csv").read_text("utf-8")


def test_in_xlsx_text_is_text_and_numbers_are_numbers(result):
    book = openpyxl.load_workbook("plan/picklist.xlsx")
    assert book.sheetnames == ["Pick list", "Scrap", "Leftovers"]
    header, *rows = book["Pick list"].iter_rows()
    assert {cell.data_type for cell in header} == {"s"}
    assert {"".join(cell.data_type for cell in row) for row in rows} == {"nsnnsnnn"}
    assert [row[1].value for row in rows] == IDS


def test_the_lists_read_back_as_they_were_written(result):
    stored = binmate.read_results("plan")
    assert stored.picklist.equals(result.picklist)
    assert stored.scrap.equals(result.scrap)


def test_text_after_a_semicolon_is_protected_and_is_tomorrows_id_again():
    write("holes.csv", 'id,size\nH1,0\n"A;=1+1",1\n')
    write("shafts.csv", "id,size\nS1,0\n")
    binmate.plan(pair(), stock={"hole": "holes.csv", "shaft": "shafts.csv"}, out="a", report=False)
    assert "A;'=1+1" in Path("a/leftovers.csv").read_text("utf-8")
    tomorrow = binmate.plan(pair(), stock={"hole": "a/leftovers-hole.csv", "shaft": "shafts.csv"})
    assert tomorrow.picklist.hole_id.tolist() == ["A;=1+1"]


def test_only_a_file_that_needs_a_byte_order_mark_has_one(result):
    assert Path("plan/picklist.csv").read_bytes().startswith(b"\xef\xbb\xbfassembly,")
    assert Path("plan/scrap.csv").read_bytes().startswith(b"component,")
