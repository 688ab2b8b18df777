from pathlib import Path

import pytest

import binmate
from simulator.scenario.keys import parse_value, parse_values
from tests.support import PAIR_TOML, normal, pair, uniform, write

HOLE = "components.hole"
SHIM = {"grades": [1, 2], "tolerance": [0, 0]}
NESTED = normal(0, 1)
for _ in range(4):
    NESTED = {"distribution": "mixture", "of": [NESTED | {"weight": 1}]}

REFUSALS = [
    ({f"{HOLE}.tolerence": [0, 1]}, f'{HOLE}.tolerence: unknown key. Did you mean "tolerance"'),
    ({"matchng.method": "exact"}, 'Did you mean "matching"'),
    ({"components.hoel.bins": 3}, 'no component is named "hoel". Did you mean "hole"'),
    ({f"{HOLE}.tolerance": [6, -6]}, f"{HOLE}.tolerance: is reversed"),
    ({f"{HOLE}.tolerance": [1, 1]}, "has no width"),
    ({f"{HOLE}.size.sd": -1}, f"{HOLE}.size.sd: must be 0 or more, not -1"),
    ({f"{HOLE}.size.mean": float("nan")}, f"{HOLE}.size.mean: must be a number, not nan"),
    ({f"{HOLE}.size.mean": float("inf")}, "must be a finite number"),
    ({f"{HOLE}.size.mean": "0,5"}, 'not the text "0,5"'),
    ({f"{HOLE}.size.distribution": "normall"}, 'Did you mean "normal"'),
    (
        {f"{HOLE}.size.distribution": "skew-normal", f"{HOLE}.size.skewness": 1.2},
        f"{HOLE}.size.skewness: is impossible",
    ),
    ({f"{HOLE}.size": {"distribution": "empirical", "file": "gone.csv"}}, "gone.csv"),
    ({f"{HOLE}.size": {"distribution": "mixture", "of": [normal(0, 1)]}}, "needs a weight"),
    ({f"{HOLE}.size": NESTED}, "nested too deep; the limit is 3"),
    ({f"{HOLE}.size": None}, f"{HOLE}.size: is needed to simulate"),
    ({f"{HOLE}.size.mean": 9000}, f"{HOLE}.size: almost no part would be within"),
    ({f"{HOLE}.coefficient": 0}, "must not be 0"),
    ({f"{HOLE}.edges": [-6, 2, 1, 6]}, "1.0 follows 2.0"),
    ({f"{HOLE}.edges": [-5, 0, 6]}, "must run from one tolerance limit to the other"),
    (
        {f"{HOLE}.cycle_time": normal(10, 4)},
        f"{HOLE}.cycle_time: this time would be negative 0.62%",
    ),
    ({f"{HOLE}.cycle_time": 0, "run.duration": 100}, f"{HOLE}.cycle_time: is 0"),
    ({f"{HOLE}.breakdowns": {"between": 0, "repair": 5}}, f"{HOLE}.breakdowns.between"),
    ({f"{HOLE}.drift": {"per_part": 0.5}}, f"{HOLE}.drift: the tool wears out"),
    ({f"{HOLE}.bin_capacity": 0}, f"{HOLE}.bin_capacity: must be 1 or more"),
    ({"components.shaft": None}, "two or more components"),
    ({"unit": "cm"}, "unit: cannot be 'cm'"),
    ({"unit": None}, "unit: is required"),
    ({"binning.bins": 51}, "the limit is 50"),
    ({"binning.bins": 2.5}, "must be a whole number"),
    ({"binning.rule": "equal_width"}, 'Did you mean "equal-width"'),
    ({"matching.batch_size": 1_000_001}, "the limit is 1,000,000"),
    ({f"components.c{n}": {"tolerance": [0, 1]} for n in range(11)}, "the limit is 12"),
    ({"run.duration": 100, "run.warmup": 100}, "warmup .* must be shorter than duration"),
    ({"run.warmup": 10}, '"warmup" needs "duration"'),
    ({"run.duration": 100, "run.quantity": 5}, '"quantity" or "duration", not both'),
    ({"assembly": {"limits": [0, 1], "target": 2}}, "outside the limits"),
    ({"costs.reject": 5}, "costs.reject: needs assembly.limits"),
    ({"components.shim": SHIM}, 'the grades of "shim" .* Set assembly.target'),
    ({"components.shim": SHIM | {"grades": []}}, "components.shim.grades: has no grades"),
    ({"components.shim": SHIM | {"grades": [1, 2, 1]}}, "shim.grades: grade 1.0 is repeated"),
    ({"components.shim": SHIM | {"grades": {"from": 1, "to": 2, "step": 0.3}}}, "do not end on 2"),
    ({"components.shim": SHIM, "components.ball": SHIM}, "at most one .* these do: shim, ball"),
]


@pytest.mark.parametrize(("settings", "message"), REFUSALS, ids=[own[1] for own in REFUSALS])
def test_bad_input_is_refused_with_its_file_and_cause(settings, message):
    with pytest.raises(binmate.InputError, match=rf"^pair\.toml: .*{message}"):
        binmate.run(pair(settings), out="results")
    assert not Path("results").exists()


def test_a_mean_in_the_wrong_unit_gets_a_hint():
    with pytest.raises(binmate.InputError, match="look like µm, not mm"):
        binmate.run("skewed", settings={"components.bore.size": normal(35_008, 3)})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_loads_however_notepad_saved_it(encoding, newline):
    text = 'name = "Größe ±6 µm"\n' + PAIR_TOML.replace('"um"', '"µm"')
    Path("saved.toml").write_text(text, encoding, newline=newline)
    assert binmate.load("saved.toml").to_dict() == pair({"name": "Größe ±6 µm"}).to_dict()


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("name = “Gearbox”", "straight quotes"),
        ("offset = 0,5", "decimal point"),
        ("name = gearbox", "Put text in quotes"),
        (r'file = "C:\data\x.csv"', "forward slashes"),
    ],
)
def test_a_slip_in_toml_gets_its_line_and_a_hint(line, hint):
    with pytest.raises(binmate.InputError, match=f"line 2.*{hint}"):
        binmate.load(write("slip.toml", f"# A scenario\n{line}\n{PAIR_TOML}"))


def test_a_missing_scenario_gets_the_nearest_bundled_name():
    with pytest.raises(binmate.InputError, match=r'no such scenario file.*Did you mean "gearbox"'):
        binmate.load("gearbx")


def test_defaults():
    text = 'unit = "mm"\n[components]\na.tolerance = [0, 1]\nb.tolerance = [0, 1]'
    scenario = binmate.load(write("my product.toml", text))
    assert scenario.name == "my product"
    assert (scenario.binning.rule, scenario.binning.bins) == ("equal-width", 6)
    assert (scenario.matching.method, scenario.matching.batch_size) == ("multistage-ga", 1000)
    assert (scenario.run.quantity, scenario.run.replications, scenario.run.seed) == (1000, 30, 1)
    assert (scenario.components["a"].cycle_time, scenario.assembly.cycle_time) == (10, 0)


def test_data_files_are_found_beside_the_scenario():
    scenario = binmate.copy_example("empirical", "elsewhere")
    assert binmate.plan(scenario).picklist.equals(binmate.plan("empirical").picklist)


def test_a_setting_displaces_the_key_that_it_is_given_in_place_of():
    run = pair({"run.duration": 500}).run
    assert (run.duration, run.quantity) == (500, None)


def test_a_setting_can_reach_into_a_list_and_a_quoted_name():
    added = pair({'components."a.b"': {"tolerance": [0, 1], "size": uniform(0, 1)}})
    changed = added.with_settings({'components."a.b".tolerance.2': 3})
    assert changed.components["a.b"].tolerance == (0, 3)


def test_values_are_toml_and_bare_words_are_strings():
    assert parse_value("same-bin") == "same-bin"
    assert parse_values('4, 1e-3,[0, 1],{ a = 1, b = 2 },"x,y",exact,inf') == [
        *(4, 0.001, [0, 1], {"a": 1, "b": 2}, "x,y", "exact", float("inf"))
    ]


def test_a_guessed_encoding_is_noted(cli):
    text = 'name = "Größe"\n' + PAIR_TOML
    for encoding in ("utf-8", "cp1252"):
        Path("saved.toml").write_text(text, encoding)
        printed = cli("run saved.toml --set matching.method=fifo --replications 2 --no-report")
        said = " ".join(printed.stdout.split())
        assert ("Took the encoding to be cp1252" in said) == (encoding == "cp1252")
