"""Opening result folders: sound ones, damaged ones, and those of each released format."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import binmate
from tests.support import ROOT, pair

FORMAT_1 = ROOT / "tests/data/format-1"


def assert_holds(found, expected):
    """`found` has all that `expected` has, and may have more keys."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value)
    elif isinstance(expected, list):
        for own, value in zip(found, expected, strict=True):
            assert_holds(own, value)
    else:
        assert found == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["run", "compare", "plan"])
def test_format_1_opens_whole(kind):
    folder = shutil.copytree(FORMAT_1 / kind, kind)
    expected = json.loads((FORMAT_1 / f"{kind}.json").read_text("utf-8"))
    assert_holds(binmate.read_results(folder).to_dict(), expected)
    assert "Format 1" in binmate.report(folder).read_text("utf-8")


def test_the_lists_and_the_scenario_of_format_1_open():
    stored = binmate.read_results(FORMAT_1 / "plan")
    assert binmate.plan(FORMAT_1 / "scenario.toml").picklist.equals(stored.picklist)


def test_a_folder_gives_back_what_was_found_without_the_scenario():
    result = binmate.run(pair({"assembly.limits": [0, float("inf")]}), out="out", report=False)
    Path("pair.toml").unlink()
    assert binmate.read_results("out").to_dict() == result.to_dict()
    table = pd.read_csv("out/replications.csv")
    pd.testing.assert_frame_equal(table, result.replications, check_dtype=False, rtol=1e-12)
    manifest = json.loads(Path("out/manifest.json").read_text("utf-8"))
    assert (manifest["format_version"], manifest["scenario"]["run"]["seed"]) == (2, 1)


@pytest.mark.parametrize(
    ("file", "change", "message"),
    [
        ("manifest.json", None, "not a binmate result folder"),
        ("manifest.json", lambda text: text[:200], "manifest.json: damaged"),
        ("manifest.json", lambda text: "[]", "no valid format_version"),
        ("manifest.json", lambda text: text.replace('"edges"', '"e"'), "damaged .*edges"),
        (
            "manifest.json",
            lambda text: text.replace('_version": 1', '_version": 99'),
            "newer binmate",
        ),
        ("outcomes.jsonl", None, "outcomes.jsonl is missing"),
        ("outcomes.jsonl", lambda text: text[:-99], "cut short or changed"),
        ("replications.csv", lambda text: text.replace("1", "2"), "cut short or changed"),
    ],
)
def test_a_damaged_or_newer_folder_gets_a_clear_message(cli, file, change, message):
    path = Path(shutil.copytree(FORMAT_1 / "run", "out"), file)
    if change:
        path.write_text(change(path.read_text("utf-8")), "utf-8")
    else:
        path.unlink()
    with pytest.raises(binmate.InputError, match=message):
        binmate.read_results("out")
    assert cli("report out", code=2).stderr.startswith("Error: out")
