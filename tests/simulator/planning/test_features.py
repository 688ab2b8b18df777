"""Planning with features and positions: wide and long files, nested counts, and the lists."""

import pandas as pd
import pytest

import binmate
from tests.simulator.planning.twin import twin
from tests.support import pair, write

WIDE = "serial,front,rear\nS1,1,7\nS2,5,5\nS3,9,3\nS4,13,-1\nS5,2,12.5\n"
LONG = (
    "serial,feature,value\nS1,A,1\nS2,A,5\nS2,B,5\nS1,B,7\nS3,B,3\nS3,A,9\n"
    "S4,A,13\nS4,B,-1\nS5,A,2\nS5,B,12.5\n"
)
BY_WHERE = {
    "stock.column": "value",
    "stock.id": "serial",
    "features.front.where": {"feature": "A"},
    "features.rear.where": {"feature": "B"},
}


def spool(sleeves=WIDE, keys=(), counts=((0, 1, 0), (0, 0, 0), (1, 0, 0))):
    """Measured sleeves and counted spools. `keys` are the sleeve's."""
    features = {name: {"tolerance": [0, 12], "bins": 3} for name in ("front", "rear")}
    return binmate.Scenario(
        unit="um",
        components={
            "sleeve": {"features": features, "stock": {"file": write("sleeves.csv", sleeves)}},
            "spool": {"features": features, "stock": {"counts": counts}},
        },
        fits={name: {"terms": {f"sleeve.{name}": 1, f"spool.{name}": -1}} for name in features},
        matching={"method": "exact"},
    ).with_settings({f"components.sleeve.{key}": value for key, value in dict(keys).items()})


LAYOUTS = {
    "wide": (WIDE, {}),
    "named columns": (
        WIDE.replace("front,rear", "Ø 1,Ø 2"),
        {"features.front.column": "Ø 1", "features.rear.column": "Ø 2"},
    ),
    "long": (LONG, BY_WHERE),
    "one day of several": (
        WIDE.replace("\n", ",monday\n").replace("rear,monday", "rear,day") + "S6,1,7,friday\n",
        {"stock.where": {"day": "monday"}},
    ),
    "some rows": (WIDE + "S6,1,7\n", {"stock.rows": [2, 6]}),
    "rows after a first one": (WIDE.replace("S1", "S0,1,7\nS1"), {"stock.rows": [3, 7]}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_lists_and_reads_its_own_leftovers(layout):
    scenario = spool(*LAYOUTS[layout])
    result = binmate.plan(scenario, out="monday", report=False)
    picks = result.picklist.set_index("sleeve_id").sort_index()
    assert picks.filter(regex=r"sleeve.*size").to_numpy().tolist() == [[1, 7], [9, 3]]
    assert picks.filter(regex=r"spool.*bin").to_numpy().tolist() == [[1, 2], [3, 1]]
    assert result.scrap.to_numpy().tolist() == [
        ["sleeve", "S4", "front", 13, "oversize", "rear undersize"],
        ["sleeve", "S5", "rear", 12.5, "oversize", ""],
    ]
    left = {"id": "S2", "front_size": 5, "front_bin": 2, "rear_size": 5, "rear_bin": 2}
    assert result.leftovers.to_dict("records") == [{"component": "sleeve"} | left]

    tomorrow = binmate.plan(scenario, stock={"sleeve": "monday/leftovers-sleeve.csv"}).picklist
    assert tomorrow.filter(regex="sleeve.*(id|size)").to_numpy().tolist() == [["S2", 5, 5]]


def test_leftovers_of_several_readings_a_row_are_read_again():
    holes = write("holes.csv", "hour,r1,r2\nh1,0.5,3.5\nh2,-3.5,0.6\n")
    stocks = {
        "hole": {"file": holes, "column": ["r1", "r2"]},
        "shaft": {"counts": [0, 0, 0, 2, 0, 0]},
    }
    scenario = pair({f"components.{name}.stock": own for name, own in stocks.items()})
    first = binmate.plan(scenario, out="monday", report=False)
    second = binmate.plan(scenario, stock={"hole": "monday/leftovers-hole.csv"})
    assert sorted(second.picklist.hole_id) == sorted(first.leftovers.id)
    assert sorted(second.picklist.hole_size) == [-3.5, 3.5]


def test_files_without_ids_are_joined_by_row_or_in_order():
    wide = binmate.plan(spool("front,rear\n1,7\n4,\n9,3\n"))
    assert sorted(wide.picklist.sleeve_id) == ["2", "4"]
    keys = {key: value for key, value in BY_WHERE.items() if key != "stock.id"}
    long = binmate.plan(spool("feature,value\nA,1\nB,7\nA,9\nB,3\n", keys))
    assert long.picklist.filter(like="size").equals(wide.picklist.filter(like="size"))
    with pytest.raises(binmate.InputError, match='2 of "front" and 1 of "rear"'):
        binmate.plan(spool("feature,value\nA,1\nB,7\nA,9\n", keys))


def test_a_q_das_file_gives_each_feature_its_characteristic():
    values = "".join(f"K0001/1 {front}\nK0001/2 {rear}\n" for front, rear in ((1, 7), (9, 3)))
    file = write("sleeves.dfq", f"K0100 2\nK2002/1 front\nK2002/2 rear\n{values}")
    picks = binmate.plan(spool(), stock={"sleeve": file}).picklist
    assert picks.filter(regex="sleeve.*size").to_numpy().tolist() == [[1, 7], [9, 3]]


def test_a_part_that_lacks_a_reading_is_named():
    result = binmate.plan(spool(LONG.replace("S2,B,5\n", ""), BY_WHERE))
    assert any('"S2" has no rear' in note for note in result.notes)
    assert (result.assemblies, len(result.leftovers), len(result.scrap)) == (2, 0, 2)


@pytest.mark.parametrize(
    ("sleeves", "keys", "message"),
    [
        (WIDE.replace("rear", "back"), {}, 'sleeve.stock: feature "rear": .*back'),
        (WIDE, {"stock.column": "front"}, "would give every feature the same readings"),
        ("serial,front,rear\nS1,1,70\nS2,2,80\n", {}, 'no reading of "sleeve.rear"'),
    ],
)
def test_a_file_that_lacks_a_feature_is_answered_by_name(sleeves, keys, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.plan(spool(sleeves, keys))


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, 2, 3], r"spool.stock.counts\[1\]: is a count, not a list. Give 3 lists, one for each"),
        ([1] * 9, 'spool.stock.counts: has 9 counts for the 3 bins of "front"'),
        ([[1, 2, 3]] * 2, 'spool.stock.counts: has 2 lists for the 3 bins of "front"'),
        ([[1, 2, 3], [1, 2], [1, 2, 3]], r'counts\[2\]: has 2 counts for the 3 bins of "rear"'),
        ([[[1], 2, 3]] * 3, r"counts\[1\]\[1\]: is a list, not a count"),
    ],
)
def test_counts_of_the_wrong_shape_are_answered_by_name(counts, message):
    with pytest.raises(binmate.InputError, match=message):
        binmate.plan(spool(counts=counts))


def test_a_file_on_the_command_line_takes_the_place_of_nested_counts(cli_json):
    write("spools.csv", "serial,front,rear\nP1,15.998,11.998\nP2,15.993,12.001\n")
    found = cli_json("plan spool --stock spool=spools.csv --no-report")
    assert (found["assemblies"], found["surplus"]["sleeve"]) == (2, 398)


def test_the_pick_list_names_every_position_and_each_grade_has_its_demand():
    result = binmate.plan(twin())
    picks = result.picklist
    assert [header for header in picks if not header.startswith(("block", "piston.2"))] == [
        *("assembly", "piston.1_id", "piston.1.skirt_size", "piston.1.skirt_bin"),
        *("piston.1.groove_size", "piston.1.groove_bin", "ring.1_grade", "ring.2_grade"),
        *("left_stackup", "right_stackup", "play2_stackup", "play1_stackup", "outside_limits"),
    ]
    for n in (1, 2):
        assert (picks[f"ring.{n}_grade"] == 4 * picks[f"piston.{n}.groove_bin"] - 2).all()
        wanted = picks[f"ring.{n}_grade"].value_counts().to_dict()
        demand = result.to_dict()["fits"][f"play{n}"]["grades"]["demand"]
        assert {own["grade"]: own["count"] for own in demand if own["count"]} == wanted


def test_the_lists_are_read_back_as_they_were_made():
    """One leftover has features, and the other has not."""
    settings = {
        "components.pin": {
            "tolerance": [0, 12],
            "stock": {"file": write("pins.csv", "d\n1\n2\n3\n")},
        },
        "fits.front.terms.pin": 1,
    }
    made = binmate.plan(spool(), settings=settings, out="out", report=False)
    assert made.leftovers.front_bin.isna().tolist() == [False, True]
    for name in ("picklist", "scrap", "leftovers"):
        pd.testing.assert_frame_equal(
            getattr(binmate.read_results("out"), name), getattr(made, name)
        )


def test_the_baseline_is_what_fifo_builds_however_few_the_method_does():
    few, fifo = (
        binmate.plan(twin(pistons=40), settings={"matching.method": method}).to_dict()
        for method in ("same-bin", "fifo")
    )
    assert few["assemblies"] < fifo["assemblies"]
    assert few["fits"]["left"]["interchangeable_sd"] == fifo["fits"]["left"]["sd"]


@pytest.mark.parametrize(
    ("layout", "told"),
    [("wide", '5 values of "front", "rear"'), ("long", '"feature" is "A" or "B"')],
)
def test_one_note_tells_of_all_the_features_of_a_file(layout, told):
    (note,) = binmate.plan(spool(*LAYOUTS[layout])).notes
    assert told in note
