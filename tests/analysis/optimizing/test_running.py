"""`optimize` as a command: its files, its JSON, its workers and its resuming."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import binmate
from tests.support import PAIR_TOML, pair, write

ASKED = {"best": "guaranteed_range", "budget": 60, "replications": 8, "report": False}
FREE = ["edges", "binning.bins=3,10"]


def test_the_command_gives_a_scenario_that_runs_from_where_it_lies(cli, cli_json, monkeypatch):
    Path("my data").mkdir()
    sizes = np.random.default_rng(1).normal(size=300).round(1)
    write("my data/holes.csv", "size\n" + "\n".join(map(str, sizes)))
    measured = 'size = { distribution = "empirical", file = "holes.csv" }'
    counted = "coefficient = -1\nstock = { counts = [1, 2, 3, 3, 2, 1] }"
    text = PAIR_TOML.replace('size = { distribution = "normal", mean = 0, sd = 1 }', measured, 1)
    write("my data/pair.toml", text.replace("coefficient = -1", counted))
    found = cli_json(
        "optimize 'my data/pair.toml' --free edges --best guaranteed_range --budget 80 "
        "--replications 6 --jobs 1 --out deep/down"
    )
    assert (found["trials"], found["improved"], found["rejected"]) == (80, True, None)
    before, after, change = (
        found[key]["guaranteed_range"] for key in ("baseline", "metrics", "difference")
    )
    assert change["mean"] == pytest.approx(after["mean"] - before["mean"])
    assert change["ci"][1] < 0
    assert cli_json("report deep/down") == found
    assert {"change.png", "edges.png", "progress.png"} <= {
        path.name for path in Path("deep/down/figures").iterdir()
    }

    scenario = Path(found["scenario"]).resolve()
    monkeypatch.chdir("deep")
    again = binmate.run(scenario, replications=6, jobs=1).to_dict()
    assert again["metrics"] == found["metrics"]
    assert again["edges"]["hole"] == found["settings"]["components.hole.edges"]
    # The counts were of the old bins, and a plan from them would be wrong.
    assert binmate.load(scenario).components["shaft"].stock is None
    assert "components.shaft.stock" in scenario.read_text("utf-8")


def test_one_seed_gives_one_answer_for_any_jobs():
    one, two = (binmate.optimize(pair(), FREE, jobs=jobs, **ASKED).to_dict() for jobs in (1, 2))
    assert one == two
    assert one["settings"]["binning.bins"] == 10
    assert 7 < len(one["settings"]["components.hole.edges"]) <= 11


def test_a_search_that_was_cut_short_goes_on_to_the_same_answer():
    def stop(done, total):
        if done > 30:
            raise KeyboardInterrupt

    asked, seen = {"jobs": 1, "out": "cut", **ASKED}, []
    whole = binmate.optimize(pair(), FREE, **asked | {"out": "whole"})
    with pytest.raises(KeyboardInterrupt):
        binmate.optimize(pair(), FREE, progress=stop, **asked)
    with Path("cut/search.jsonl").open("a") as journal:
        journal.write('{"step": 99, "found": {"table": [[1')
    with pytest.raises(binmate.InputError, match="already holds results"):
        binmate.optimize(pair(), FREE, **asked)
    with pytest.raises(binmate.InputError, match="--budget was 60, and is 70"):
        binmate.optimize(pair(), FREE, resume=True, **asked | {"budget": 70})
    resumed = binmate.optimize(
        pair(), FREE, resume=True, progress=lambda done, _: seen.append(done), **asked
    )
    assert resumed.to_dict() | {"scenario": None} == whole.to_dict() | {"scenario": None}
    assert resumed.scenario.read_bytes() == whole.scenario.read_bytes()
    assert min(seen) > 30


def test_a_design_that_cannot_be_built_is_passed_over_with_a_note():
    free = ["components.hole.bins=3,4", "components.shaft.bins=3,4"]
    scenario = pair({"matching.method": "same-bin", "binning.bins": 2})
    result = binmate.optimize(scenario, free, jobs=1, **ASKED)
    assert result.trials == 5
    assert result.notes[0].startswith("2 trials could not be run. The first: ")
    assert "equally many bins" in result.notes[0]


def test_a_folder_without_its_account_of_the_search_is_damaged():
    binmate.optimize(pair(), "binning.bins=3,8", jobs=1, out="a", **ASKED)
    shutil.copytree("a", "b")
    manifest = json.loads(Path("b/manifest.json").read_bytes()) | {"searched": None}
    write("b/manifest.json", json.dumps(manifest))
    assert binmate.read_results("a").settings == {"binning.bins": 8}
    with pytest.raises(binmate.InputError, match="damaged"):
        binmate.read_results("b")
