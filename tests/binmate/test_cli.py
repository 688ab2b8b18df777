"""The commands, their flags and their JSON keys."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import binmate
from tests.support import PAIR_TOML, write

METRICS = {
    *("guaranteed_range", "range", "sd", "mean", "yield", "ppk", "produced", "assemblies"),
    *("scrapped", "surplus", "in_process", "zero_surplus", "throughput", "wip", "flow_time"),
    *("deadlocks", "cost_per_good"),
}


@pytest.fixture(autouse=True)
def _scenario():
    write("pair.toml", PAIR_TOML)


def test_run(cli_json):
    found = cli_json("run pair.toml --seed 5 --replications 4 --set binning.bins=2 --no-report")
    assert (found["unit"], found["replications"], found["seed"]) == ("um", 4, 5)
    assert found["edges"] == {"hole": [-6, 0, 6], "shaft": [-6, 0, 6]}
    assert set(found["metrics"]) >= METRICS
    assert found["metrics"]["assemblies"] == {"mean": 100, "ci": [100, 100]}
    assert found["metrics"]["yield"] == {"mean": None, "ci": None}
    assert not Path("results/pair/report.html").exists()


def test_each_run_gets_a_folder_of_its_own_and_resume_takes_the_last(cli):
    for flags in ("", "--events 2", "--resume --replications 4"):
        cli(f"run pair.toml --no-report {flags}")
    counts = {
        own.name: len(pd.read_csv(own / "replications.csv")) for own in Path("results").iterdir()
    }
    assert counts == {"pair": 3, "pair-2": 4}
    events = pd.read_csv("results/pair-2/events.csv")
    assert events["size"].tolist() == binmate.event_log("pair.toml", 2)["size"].tolist()


def test_plan_from_counts(cli, cli_json):
    found = cli_json("plan shaft-hole --set matching.method=exact --no-report")
    expected = {
        "method": "exact",
        "unit": "um",
        "assemblies": 1000,
        "proven_optimal": True,
        "lower": 10,
        "upper": 21,
        "guaranteed_range": 11,
        "range": None,
        "surplus": {"shaft": 0, "hole": 0},
        "scrapped": {"shaft": 0, "hole": 0},
    }
    assert {key: found[key] for key in expected} == expected
    assert found["edges"]["shaft"] == [0, 2, 4, 6, 8, 10, 12]
    assert found["solve_seconds"] > 0
    first = {"bins": {"shaft": 1, "hole": 5}, "count": 5, "lower": 12, "upper": 17}
    assert found["groups"][0] == first

    assert cli_json("plan gearbox --no-report")["groups"][-1]["stage"] == 13
    rows = [line.split() for line in cli("plan shaft-hole --no-report").stdout.splitlines()]
    sizes = [int(row[-4]) for row in rows if row[1:2] == ["shaft"]]
    assert sizes == [30, 12, 30, 138, 192, 186, 78, 334]


def test_plan_from_todays_files(cli_json):
    write("today.csv", "serial;bore\nB1;20,004\nB2;20,017\nB3;20,5\n")
    found = cli_json("plan empirical --stock bush=today.csv --out out --no-report")
    assert (found["assemblies"], found["scrapped"]["bush"]) == (2, 1)
    picks = pd.read_csv("out/picklist.csv")
    assert picks.stackup.to_numpy() == pytest.approx(picks.bush_size - picks.pin_size)
    assert found["range"] == pytest.approx(np.ptp(picks.stackup))


def test_compare(cli_json):
    vary = "--vary matching.method=fifo,exact --vary components.hole.tolerance=[-6,6],[-5,5]"
    found = cli_json(f"compare pair.toml {vary} --best sd --require 'no surplus' --no-report")
    last = found["designs"][3]
    assert last["settings"] == {"matching.method": "exact", "components.hole.tolerance": [-5, 5]}
    assert set(last["difference"]) == set(last["metrics"]) >= METRICS
    assert last["difference"]["sd"]["mean"] < 0
    assert set() < set(found["best"]) <= {2, 3}


@pytest.mark.parametrize(
    ("family", "sample"),
    [
        ("lognormal", lambda rng: rng.lognormal(0, 0.4, 2000) - 1),
        ("mixture", lambda rng: rng.normal(rng.choice([-2, 1], 2000), 0.5)),
        ("empirical", lambda rng: rng.normal(0, 1, 12)),
    ],
)
def test_the_line_that_fit_prints_runs(cli, cli_json, family, sample):
    values = sample(np.random.default_rng(0))
    np.savetxt("my sizes.txt", values, "%.4f")
    found = cli_json("fit 'my sizes.txt' --limits -6 inf --no-report")
    assert (found["n"], found["best"]["distribution"]) == (len(values), family)
    assert found["ppk"] == pytest.approx((values.mean() + 6) / 3 / values.std(ddof=1), rel=1e-4)

    printed = cli("fit 'my sizes.txt'").stdout.splitlines()
    assert Path("results/my-sizes-fit/fit.png").exists()
    (line,) = (own for own in printed if own.startswith("size = "))
    old = 'size = { distribution = "normal", mean = 0, sd = 1 }'
    write("pair.toml", PAIR_TOML.replace(old, line, 1))
    mean = cli_json("run pair.toml --no-report")["metrics"]["mean"]["mean"]
    assert mean == pytest.approx(values.mean(), abs=4 * np.sqrt((values.var() + 1) / 300))


def test_examples_are_listed_and_copied_but_never_over_a_file(cli):
    assert "Three gears on one shaft" in cli("examples").stdout
    cli("examples valve-shim")
    assert binmate.plan("valve-shim.toml").assemblies > 0
    assert "already exists" in cli("examples valve-shim", code=2).stderr


def test_version(cli):
    assert cli("--version").stdout == f"binmate {binmate.__version__}\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run gone.toml", "gone.toml: there is no such scenario file"),
        ("run pair.toml --set bins", "--set takes KEY=VALUE"),
        ("run pair.toml --set binning.bin=3", 'binning.bin: unknown key. Did you mean "bins"?'),
        ("run pair.toml --jobs 0", "jobs must be 1 or more"),
        ("run pair.toml --replications 0", "run.replications: must be 1 or more"),
        ("run pair.toml --out pair.toml", "is a file"),
        ("plan empirical --stock bsh=x.csv", 'Did you mean "bush"?'),
        ("plan empirical --stock bush=x.csv", "x.csv"),
        ("compare pair.toml --vary binning.bins=4,,6", "has an empty value"),
        ("fit pair.toml --limits 2 1", "a lower and then a higher number"),
        ("report nowhere", "no such folder"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_output(cli, line, message):
    result = cli(f"{line} --json", code=2)
    assert message in result.stderr
    assert result.stdout == ""
    assert not Path("results").exists()


def test_names_stay_text_in_the_terminal(cli):
    output = cli(r"""run pair.toml --no-report --set 'name="[red]轴[/] \u001b[2J"'""").stdout
    assert output.startswith("[red]轴[/] \ufffd[2J: exact")


def test_json_is_alone_on_standard_output_whatever_a_solver_prints():
    script = """
import os, binmate, binmate.cli

def noisy(batch, rng):
    print("from Python")
    os.write(1, b"from C")
    return []

binmate.register_method("noisy", noisy)
binmate.cli.main()
"""
    flags = ["plan", "gearbox", "--set=matching.method=noisy", "--json", "--no-report"]
    done = subprocess.run(
        [sys.executable, "-c", script, *flags],
        capture_output=True,
        check=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert json.loads(done.stdout)["method"] == "noisy"
    assert b"from C" in done.stderr


def test_fit_chooses_from_a_file_and_its_line_reads_the_same(cli, cli_json):
    rows = (f"{name},{size},{size + 1}\n" for size in (10, 12, 14) for name in "ab")
    write("long.csv", "feature,r1,r2\n" + "".join(rows))
    found = cli_json(
        "fit long.csv --where feature=b --column r1 --column r2 --rows 2:5 --no-report"
    )
    assert (found["n"], found["mean"]) == (4, 11.5)
    assert found["size_line"].endswith(
        'column = ["r1", "r2"], where = { feature = "b" }, rows = [2, 5] }'
    )
    assert "as in 5:250" in cli("fit long.csv --rows 5", 2).stderr
