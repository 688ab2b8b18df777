"""`binmate new`. All readings are synthetic."""

import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest
from jsonschema import validate

import binmate
from binmate import InputError

TOLERANCES = {"bore": (20, 20.021), "shaft": (19.98, 20)}
FLAGS = "--tolerance bore=20:20.021 --tolerance shaft=19.98:20"
FILES = {"bore": "bores.csv", "shaft": "shafts.csv"}


def table(path, header, *columns):
    rows = (
        ",".join([f"P{n}", *(f"{x:.4f}" for x in row)])
        for n, row in enumerate(zip(*columns, strict=True))
    )
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("\n".join([header, *rows]), "utf-8")


def sizes(mean, count=20):
    return np.random.default_rng(round(mean * 100)).normal(mean, 0.002, count)


def written(path="scenario.toml"):
    return tomllib.loads(Path(path).read_text("utf-8"))


def replying(*replies):
    """Stands for the user, and keeps the questions."""

    def ask(question):
        ask.questions.append(question)
        return next(ask.replies, None)

    ask.questions, ask.replies = [], iter(replies)
    return ask


@pytest.fixture(autouse=True)
def _files(_own_folder):
    table("bores.csv", "id,size", sizes(20.01))
    table("shafts.csv", "id,size [mm]", sizes(19.99))


def test_two_commands_lead_to_a_pick_list_and_the_file_serves_the_others(cli, cli_json):
    printed = cli(
        f"new bore=bores.csv shaft=shafts.csv {FLAGS} --subtract shaft --limits 0.01 0.03"
    )
    program, _, command = printed.stdout.splitlines()[-1].partition(" ")
    plan = cli_json(f"{command} --no-report")
    assert (program, plan["assemblies"]) == ("binmate", 20)
    assert plan["mean"] == pytest.approx(sizes(20.01).mean() - sizes(19.99).mean(), abs=1e-4)
    assert list(Path(plan["folder"]).glob("picklist*"))
    validate(written(), binmate.scenario_schema())
    quick = "scenario.toml --replications 2 --set run.quantity=50 --jobs 1 --no-report"
    assert cli_json(f"run {quick}")["metrics"]["mean"]["mean"] == pytest.approx(0.02, abs=0.002)
    assert len(cli_json(f"compare {quick}")["designs"]) == 4


def test_the_files_own_limits_and_units_are_used():
    table("bores.csv", "id,size [µm]\nLSL,20000\nUSL,20021", 1000 * sizes(20.01))
    table("shafts.csv", "id,size [mm]\nLSL,19.98\nUSL,20", sizes(19.99))
    binmate.new(FILES)
    bore, shaft = written()["components"].values()
    assert (written()["unit"], bore["nominal"], bore["tolerance"]) == ("um", 20000, [0, 21])
    assert (shaft["nominal"], shaft["tolerance"]) == (20000, [-20, 0])


def test_sizes_that_wander_are_written_so():
    rng, level = np.random.default_rng(0), [0.0]
    for step in rng.normal(0, 0.001, 400):
        level.append(0.85 * level[-1] + step)
    table("bores.csv", "id,size", 20.01 + np.array(level))
    binmate.new(FILES, tolerance=TOLERANCES)
    bore, shaft = written()["components"].values()
    assert bore["wander"] == binmate.fit("bores.csv").wander and bore["wander"]["share"] > 0.5
    assert "wander" not in shaft


def test_the_column_is_found_by_the_tolerance_or_the_name(cli):
    table("bores.csv", "id,length,dia,shaft", sizes(45), sizes(20.01), sizes(19.99))
    printed = cli(f"new bore=bores.csv shaft=bores.csv {FLAGS}").stdout
    assert [own["stock"]["column"] for own in written()["components"].values()] == ["dia", "shaft"]
    assert "only its readings suit" in " ".join(printed.split())


def test_each_flag_that_an_error_names_settles_it(cli):
    rows = (
        f"P{n},{name},{size},{size + 0.001}"
        for n in range(3)
        for name, size in (("d 1", 20.01 + n / 1000), ("d 2", 20.005))
    )
    Path("bores.csv").write_text("\n".join(["id,feature,a,b", *rows, "Mean,d 1,20.011,20.012"]))
    line = f"new bore=bores.csv shaft=shafts.csv {FLAGS}"
    for flag in ("--column", "--where", "--rows"):
        advice = cli(line, 2).stderr.split(", pass ")[1].split(". For")[0]
        assert advice.startswith(flag)
        line += f" {advice}"
    cli(line)
    stock = written()["components"]["bore"]["stock"]
    assert stock == {
        "file": "bores.csv",
        "column": "a",
        "where": {"feature": "d 1"},
        "rows": [2, 6],
    }


def test_one_column_serves_the_files_that_have_it(cli):
    table("bores.csv", "id,a,b", sizes(20.01), sizes(20.011))
    cli(f"new bore=bores.csv shaft=shafts.csv {FLAGS} --column b")
    assert [own["stock"].get("column") for own in written()["components"].values()] == ["b", None]


def test_it_asks_until_it_has_an_answer_that_can_be_right():
    table("bores.csv", "id,length,dia", sizes(45), sizes(20.01))
    table("shafts.csv", "id,size", sizes(19.99))
    ask = replying(
        "7", "2", "", "0 0.021", "20 20,021", "19.98:20", "shaf", "shaft", "1 2", "0.01 inf"
    )
    binmate.new(FILES, ask=ask)
    scenario = written()
    bore, shaft = scenario["components"].values()
    assert (bore["stock"]["column"], bore["nominal"], bore["tolerance"]) == ("dia", 20, [0, 0.021])
    assert (shaft["coefficient"], scenario["assembly"]["limits"]) == (-1, [0.01, np.inf])
    assert len(ask.questions) == 10
    assert ask.questions[4].startswith("No reading of bore is within its tolerance")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "states no tolerance. Its readings lie from .* --tolerance bore=LO:HI"),
        ("--tolerance bore=0:0.021", "No reading of bore is within"),
        ("--tolerance bore=20.021:20", "a lower and then a higher"),
        ("--tolerance bore=20:inf", "must be finite"),
        ("--tolerance bore=20", "not two numbers"),
        ("--tolerance boar=20:21", 'Did you mean "bore"'),
        (f"{FLAGS} --limits 0.01 0.03", "For bore − shaft, which could, pass --subtract shaft"),
        (f"{FLAGS} --unit ell", "unknown unit"),
        (f"{FLAGS} bore=shafts.csv", '"bore" is given twice'),
        (f"{FLAGS} --column c", 'no column "c"'),
    ],
)
def test_nothing_is_invented_and_nothing_written(cli, flags, message):
    assert re.search(message, cli(f"new bore=bores.csv shaft=shafts.csv {flags}", 2).stderr)
    assert not Path("scenario.toml").exists()


def test_a_file_is_never_overwritten():
    def ask(question):
        Path("scenario.toml").write_text("mine")
        return ""

    for _ in ("it appears during the questions", "it is there from the start"):
        with pytest.raises(InputError, match="there already"):
            binmate.new(FILES, tolerance=TOLERANCES, ask=ask)
        assert Path("scenario.toml").read_text() == "mine"


def test_odd_names_and_paths_work_from_where_the_file_lies(monkeypatch, tmp_path):
    names = ['Ø "20" \\ [a.b]', "shaft\n# x = 1\x7f"]
    table("data #1/bo'res.csv", "id,size", sizes(20.01))
    new = binmate.new(
        dict(zip(names, ["data #1/bo'res.csv", "shafts.csv"], strict=True)),
        tolerance=dict(zip(names, TOLERANCES.values(), strict=True)),
        subtract=names[1],
        out="my study/a.toml",
    )
    assert shlex.split(new.next_command) == ["binmate", "plan", "my study/a.toml"]
    assert written(new)["components"][names[0]]["stock"] == {"file": "../data #1/bo'res.csv"}
    monkeypatch.chdir(tmp_path.parent)
    assert binmate.plan(tmp_path / new).assemblies == 20
