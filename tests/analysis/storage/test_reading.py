"""Opening result folders: sound ones, damaged ones, and those of each released format."""

import json
import shutil
from itertools import product
from pathlib import Path

import pandas as pd
import pytest

import binmate
from analysis.storage.manifest import FORMAT_VERSION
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


@pytest.mark.parametrize(
    ("version", "kind"),
    [*product(range(1, FORMAT_VERSION + 1), ["run", "compare", "plan"]), (2, "optimize")],
)
def test_every_format_opens_whole(version, kind):
    released = ROOT / f"tests/data/format-{version}"
    folder = shutil.copytree(released / kind, kind)
    expected = json.loads((released / f"{kind}.json").read_text("utf-8"))
    assert_holds(binmate.read_results(folder).to_dict(), expected)
    assert f"Format {version}" in binmate.report(folder).read_text("utf-8")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_lists_and_the_scenario_of_every_format_open(version):
    released = ROOT / f"tests/data/format-{version}"
    stored, fresh = (
        binmate.read_results(released / "plan"),
        binmate.plan(released / "scenario.toml"),
    )
    assert stored.scrap.equals(fresh.scrap)
    for name in ("picklist", "leftovers"):
        assert getattr(stored, name).dtypes.equals(getattr(fresh, name).dtypes)
    assert len(stored.picklist) == stored.assemblies == fresh.assemblies


def test_a_plan_with_features_and_positions_reads_back_as_it_was_made():
    made = binmate.plan(ROOT / "tests/data/format-2/scenario.toml", out="out", report=False)
    stored = binmate.read_results("out")
    assert stored.to_dict() == made.to_dict()
    for name in ("picklist", "scrap", "leftovers", "groups"):
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(made, name))


def test_designs_with_different_fits_share_one_table():
    fit = {"terms": {"hole": 1, "shaft": -1}}
    scenario = pair({"components.shaft.coefficient": None})
    vary = {"fits": [{"=a": fit}, {"=a": fit, "b.c": fit | {"offset": 50}}]}
    result = binmate.compare(scenario, vary, out="out", report=False)
    table = pd.read_csv("out/replications.csv")
    pd.testing.assert_frame_equal(table, result.replications, check_dtype=False, rtol=1e-12)
    assert table["mean"].notna().tolist() == [True] * 3 + [False] * 3
    assert (table["fits.b.c.mean"] > 49).tolist() == [False] * 3 + [True] * 3
    assert binmate.read_results("out").to_dict() == result.to_dict()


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
