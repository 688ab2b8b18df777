"""Layouts and spellings of text files. All readings are synthetic."""

import pytest

from simulator.errors import InputError

SIZES = [35.003, 35.011, 34.998]

WITH_IDS = {
    "comma": "id,size\nA1,35.003\nA2,35.011\nA3,34.998\n",
    "no last line end": "id,size\nA1,35.003\nA2,35.011\nA3,34.998",
    "semicolon and point": "id;size\nA1;35.003\nA2;35.011\nA3;34.998\n",
    "semicolon and comma": "id;size\nA1;35,003\nA2;35,011\nA3;34,998\n",
    "tab and comma": "id\tsize\nA1\t35,003\nA2\t35,011\nA3\t34,998\n",
    "tabs that align": "id\t\tsize\nA1\t35.003\nA2\t\t35.011\nA3\t34.998\n",
    "markdown": "| id | size |\n|---|---|\n| A1 | 35.003 |\n| A2 | 35.011 |\n| A3 | 34.998 |\n",
    "quoted commas": 'id,size [mm]\n"A1","35,003"\n"A2","35,011"\n"A3","34,998"\n',
    "padded": " ID , Size \nA1 , 35.003\nA2 , 35.011 \nA3 , 34.998\n",
    "declared separator": "sep=;\nid;size\nA1;35,003\nA2;35,011\nA3;34,998\n",
    "trailing separator": "id,size\nA1,35.003,\nA2,35.011,\nA3,34.998,\n",
    "empty rows and columns": ";;;\n;id;;size\n;A1;;35.003\n;;;\n\n;A2;;35.011\n;A3;;34.998\n",
    "title": "Bores, line 2, lot 17\n\nid;size\nA1;35.003\nA2;35.011\nA3;34.998\n",
    "settings": "Operator,Kim\nOrder,4711\nPart ID,12\nid,size\nA1,35.003\nA2,35.011\nA3,34.998\n",
    "row of units": "id,size\n-,mm\nA1,35.003\nA2,35.011\nA3,34.998\n",
    "two header rows": "id,size\n,actual\nA1,35.003\nA2,35.011\nA3,34.998\n",
    "comments": "# gauge 7\nid,size\nA1,35.003\n# shift 2, 14.5\nA2,35.011\nA3,34.998\n",
    "joined files": "id,size\nA1,35.003\nid,size\nA2,35.011\nA3,34.998\n",
    "footer": "id,size\nA1,35.003\nA2,35.011\nA3,34.998\n\nEnd of report\n",
    "spaces": "id size\nA1 35.003\nA2   35.011\nA3 34.998\n",
    "spaces and commas": "id size\nA1 35,003\nA2 35,011\nA3 34,998\n",
    "spaces and units": "id size [mm]\nA1 35.003 mm\nA2 35.011 mm\nA3 34.998 mm\n",
    "spaces and hash": "# id size\nA1 35.003\nA2 35.011\nA3 34.998\n",
    "prose and rule": (
        "LOT = 3\n 1. ID\n 2. SIZE\n\nID  SIZE\n--------\nA1 35.003\nA2 35.011\nA3 34.998"
    ),
    "fixed width": (
        "Part no  Remark      Size\n"
        "A1       new tool  35.003\n"
        "A2                 35.011\n"
        "A3       worn      34.998\n"
    ),
    "value first": "size,serial\n35.003,A1\n35.011,A2\n34.998,A3\n",
    "bookkeeping": "no,id,batch,size,T [°C]\n1,A1,7,35.003,20.1\n2,A2,7,35.011,20\n3,A3,9,34.998,9",
    "operator Max": "operator,id,size\nMax,A1,35.003\nKim,A2,35.011\nMax,A3,34.998\n",
}


@pytest.mark.parametrize("column", [None, " SIZE "])
@pytest.mark.parametrize("text", WITH_IDS.values(), ids=WITH_IDS)
def test_one_table_in_many_forms(read, text, column):
    found = read(text, column=column, with_ids=True)
    assert (found.values.tolist(), found.ids) == (SIZES, ["A1", "A2", "A3"])
    lines = text.split("\n")
    assert all(part in lines[row - 1] for part, row in zip(found.ids, found.rows, strict=True))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("35.003\n35.011\n", [35.003, 35.011]),
        ("Outer diameter\n35,003\n35,011\n", [35.003, 35.011]),
        ("35,003\n35,011\n", [35.003, 35.011]),
        ("Diameter, mm\n35,12\n36,14\n", [35.12, 36.14]),
        ("size\n9,998\n10\n", [9.998, 10]),
        ("id,size\n1,12\n2,14\n", [12, 14]),
        ("1 350.5\n2 350.7\n", [350.5, 350.7]),
        ("size\n−0.003\n+.004\n–1E-3\n", [-0.003, 0.004, -0.001]),
        ("size\n３５．５\n\u00a035.25\n", [35.5, 35.25]),
        ('id,size\nA,"35,003"\nB,"35,011.5"\n', [35003, 35011.5]),
        ("id;size\nA;35 003\nB;35 011,5\n", [35003, 35011.5]),
        ("ID,operator\n35.003,Kim\n35.011,Kim\n", [35.003, 35.011]),
        ("id,Ø35\nA1,35.003\nA2,35.011\n", [35.003, 35.011]),
        ("id,35mm\nA1,35.003\nA2,35.011\n", [35.003, 35.011]),
        ("id,size\nupper-a,35.003\nB:,35.011\nC,35.0\n", [35.003, 35.011, 35.0]),
        ("SN-A,35.003\nSN-B,35.011\n", [35.003, 35.011]),
        ("size sample trial\n35.003 1 TRUE\n35.011 1 FALSE\n", [35.003, 35.011]),
    ],
)
def test_spellings_of_numbers(read, text, values):
    assert read(text).values.tolist() == values


def test_a_comma_that_could_group_thousands_is_mentioned(read):
    assert "35,003 is 35.003" in read("size\n35,003\n35,011\n").describe()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,size\nA1,35.0\nA2,n/a\nA3,35.1\n", 'row 3: "n/a" .* not a number'),
        ("id,size\nA1,broken\nA2,35.0\nA3,35.1\n", 'row 2: "broken"'),
        ("id,size\nalpha,broken\nbeta,35.0\ngamma,35.1\n", 'row 2: "broken"'),
        ("id,size\nalpha,35.0\nbeta,broken\ngamma,35.1\n", 'row 3: "broken"'),
        ("id,size\n1,broken\n2,35.0\n3,35.1\n", 'row 2: "broken"'),
        ("size\n35.0\nbroken\n35.1\n35.2\n", 'row 3: "broken"'),
        ("size\nabout 35.0\n35.1\n", "row 2: .* not a number"),
        ("size\n(0.003)\n0.001\n", "row 2: .* not a number"),
        ("size\nNaN\n35.1\n", 'row 2: "NaN"'),
        ("size\n35.1\ninf\n", 'row 3: "inf"'),
        ("size\n35.1\n1_000\n", "row 3: .* not a number"),
        ("size\n35.1\n9.9E37\n", "row 3: .* too large"),
        ("id,size\nA1,35.0\nA2,35.2\nMean,35.1\n", 'row 4: "Mean" marks a summary'),
        ("id;size\nA1;35,0\nA2;35,2\n\nStd. Dev.:;0,1\n", "row 5: .* summary"),
        ("id,size\nA1,35.0\nA2,35.2\nMax,35.2\n", 'row 4: "Max" marks a summary'),
        ("id size\nA1 35.0\nA2 35.2\nMittelwert 35.1\n", "row 4: .* summary"),
        ("size,note\n35.0,\n35.2,\n35.1,average\n", "row 4: .* summary"),
        ("id,size\nA,1.5\nSubtotal,1.5\n" + "B,1.5\n" * 50, "row 3: .* summary"),
        ("id,size\nA1,35.0\nA2,35.1\nA3,35.5\n,35.2\n", "row 5: .* mean of the rows above"),
        ("id,size\nA1,35,003\nA2,35,011\n", "row 2: 3 cells .* decimal comma"),
        ("id,size\nA1,35.003\nA2,35,011\nA3,35.004\n", "row 3: 3 cells"),
        ("id,size,note\nA1,35.003,\nA2,35,011,\nA3,35.004,\n", "row 3: 4 cells"),
        ("size\n35.003\n35,011\n35.004\n", "row 3: .* one decimal mark"),
        ('id,size\nA,"1,234"\nB,"1,236"\n', "row 2: .* ambiguous.* state its unit"),
        ("part,size\nalpha,broken\nbeta,35.0\ngamma,35.1\n", 'row 2: "broken"'),
        ("id,size\nA1,35.1\nA2,35.2\nAverage bore,35.15\n", "row 4: .* summary"),
        ("1,234\n1,236\n", "row 1: .* ambiguous"),
        ("1,12\n2,14\n3,11\n", "row 1: .* ambiguous"),
        ("size\n998\n1,234\n", "row 3: .* may be 1.234 or 1234"),
        ("size [µm]\n35,003\n35,011\n", "row 2: .* ambiguous"),
        ('T [°C],size\n20.5,"1,234"\n20.7,"1,236"\n', "row 2: .* ambiguous"),
        ('id,size,note\nA1,35.0,"worn\nA2,35.1,\nA3,35.2,\n', "row 2: a quotation mark"),
        ("id size batch\nA1 35.003 1\nA22 2\nA333 35.01 2\n", "row 3: 2 cells"),
        ("id,bore,length\nA1,35.1,80.2\nA2,35.2,80.1\n", 'Name the column: "bore", "length"'),
        ("id,size\nA1,\nA2,\n", "empty"),
        ("id,size\n", "no readings"),
        (" \n\n", "empty"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(InputError, match=r"parts\.csv.*" + message):
        read(text)


def test_a_word_under_the_named_header_is_not_a_second_header(read):
    with pytest.raises(InputError, match='row 2: "broken"'):
        read("size\nbroken\n35.0\n", column="size")


def test_readings_in_one_long_row(read):
    with pytest.raises(InputError, match="limit of 16,384 columns"):
        read("1.5," * 20_000)


def test_a_row_that_lacks_one_of_several_readings(read):
    with pytest.raises(InputError, match="row 3: 2 cells"):
        read("id,bore,length\nA1,35.1,80.2\nA2,80.1\nA3,35.2,80.3\n", column="bore")


def test_fixed_width_keeps_columns_apart_where_a_cell_is_blank(read):
    text = "id    bore  length\nA1  35.003   80.21\nA2           80.15\nA3  35.011   80.30\n"
    found = read(text, column="bore")
    assert (found.values.tolist(), found.skipped) == ([35.003, 35.011], ((3, "no reading"),))


def test_rows_count_the_lines_inside_a_cell(read):
    assert read('size,note\n35.1,"two\nlines"\n35.2,\n').rows.tolist() == [2, 4]


def test_names_and_limits_over_pairs_of_id_and_value(read):
    text = (
        "Teil;Welle;;Welle;;\n"
        "Merkmal;Rundlauf;;Zapfen außen;;\n"
        "Nennmaß;0,0;;12,0;;\n"
        "Untere Grenze;0,0;;11,98;;\n"
        "Obere Grenze;9,0;;12,02;;\n"
        "Werte;Identnummer;Wert;Identnummer;Wert;\n"
        ";501;3,5;502;12,004;\n"
        ";502;4,5;501;11,99;\n"
    )
    found = read(text, column="zapfen außen", with_ids=True)
    assert (found.values.tolist(), found.ids) == ([12.004, 11.99], ["502", "501"])
    assert found.limits == (11.98, 12.02)


def test_a_name_over_several_numeric_columns_is_not_guessed_at(read):
    text = ",Bore,,Length,\nid,Nominal,Actual,Nominal,Actual\nA1,35.0,35.003,80.0,80.1\n"
    with pytest.raises(InputError, match="2 columns answer"):
        read(text, column="Bore")
    assert read(text, column="3").values.tolist() == [35.003]


def test_an_unknown_column_gets_a_suggestion(read):
    with pytest.raises(InputError, match='Did you mean "diameter"'):
        read("id,diameter\nA1,35.0\n", column="diametre")


def test_a_name_beats_a_position(read):
    assert read("id,2,1\nA1,35.1,80.1\nA2,35.2,80.2\n", column="1").values.tolist() == [80.1, 80.2]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Size,Error (mm)\n35.003,0.003\n35.011,0.011\n34.998,-0.002\n", "Size"),
        ("Size;None;Over\n35,003;1;2\n35,011;1;3\n34,998;2;2\n", "Size"),
        ("Part,Error\nA1,35.003\nA2,35.011\nA3,34.998\n", "Error"),
        ("Lot: 4\n\n  Dia X  Err X\n 35.003  0.003\n 35.011  0.011\n 34.998 -0.002\n", "Dia X"),
        ("Dia Error\n35.003 0.003\n35.011 0.011\n34.998 -0.002\n", "Dia"),
    ],
)
def test_a_name_that_could_mark_a_failed_reading(read, text, column):
    assert read(text, column=column).values.tolist() == SIZES


def test_prose_is_no_header(read):
    text = "Weighed by Kim\nThe columns are tray, slot and size\n1 1 2.504\n1 2 2.507\n2 1 2.501\n"
    with pytest.raises(InputError, match='"column 1", "column 2", "column 3"'):
        read(text)


BLOCK = "DIM D{n}= SIZE OF PIN {n}  UNITS=MM\nAX  NOMINAL  TOL  MEAS\nD  {}  0.02  {}\n\n"


def test_a_report_that_repeats_its_header_under_each_heading(read):
    text = "".join(BLOCK.format("35.000", size, n=n) for n, size in enumerate(SIZES))
    found = read(text, column="MEAS")
    assert (found.values.tolist(), found.unit) == (SIZES, "mm")
    with pytest.raises(InputError, match='"NOMINAL" tells apart'):
        read(text + BLOCK.format("12.000", "12.004", n=4), column="MEAS")
    with pytest.raises(InputError, match='row 15: "ERR"'):
        read(text + BLOCK.format("35.000", "ERR", n=4), column="MEAS")


def test_rows_are_numbered_across_blocks(read):
    text = "id,size,note\n" + "".join(f'A{n},1.5,"{"x" * (n % 2)}\ny"\n' for n in range(900))
    assert read(text).rows.tolist() == list(range(2, 1802, 2))
