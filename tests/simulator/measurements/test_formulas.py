import csv
import io

from hypothesis import example, given
from hypothesis import strategies as st

from simulator.measurements.formulas import all_harmless, protect, unprotect

TEXTS = st.text("A1=+-@;,'\" \t\r\n", max_size=7)


@given(TEXTS)
def test_what_is_protected_comes_back_as_it_was(text):
    assert unprotect(protect(text)) == text
    assert protect(text) == text or not all_harmless(f"x\0{text}")


@given(TEXTS)
@example("A;=1+1")
@example('A;"=1+1')
@example("A\n=1+1")
def test_no_cell_is_a_formula_whatever_parts_the_cells(text):
    line = io.StringIO()
    csv.writer(line).writerow([1, protect(text), 2])
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(line.getvalue(), newline=""), delimiter=separator)
        assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_ordinary_text_is_left_alone():
    assert all(protect(text) == text for text in ("A-1", "x=1", "a;b", "O'Neil", "'07"))
