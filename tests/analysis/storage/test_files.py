"""A disk that fills up: each file is whole or is not there, and the same command then works."""

import csv
import gc
import json
from contextlib import contextmanager
from pathlib import Path

import pytest

import binmate
from tests.support import pair, write

resource = pytest.importorskip("resource", reason="a limit on file size stands for a full disk")
pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


@contextmanager
def disk_full_at(size, error=binmate.RunError, says="Cannot write to out"):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(error, match=says) as caught:
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert "draft" not in str(caught.value)
    del caught
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    gc.collect()  # a file that was left open would now fail again, in a warning
    resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


@pytest.mark.parametrize("file", ["plan.json", "picklist.csv", "picklist.xlsx"])
def test_a_plan_is_there_whole_or_not_at_all(file):
    rows = "".join(f"P{n:05},{n % 11 - 5}\n" for n in range(300))
    scenario = pair(stock={"file": write("parts.csv", f"id,size\n{rows}")})
    whole = binmate.plan(scenario, out="whole", report=False)
    with disk_full_at(Path("whole", file).stat().st_size - 50):
        binmate.plan(scenario, out="out", report=False)
    assert not Path("out").exists()
    binmate.plan(scenario, out="out", report=False)
    assert binmate.read_results("out").picklist.equals(whole.picklist)


def test_a_plan_whose_report_does_not_fit_can_be_made_again():
    with disk_full_at(15_000):
        binmate.plan("shaft-hole", settings={"matching.method": "exact"}, out="out")
    assert not Path("out").exists()


def test_a_study_keeps_whole_lines_and_resumes():
    options = {"replications": 6, "jobs": 1, "report": False}
    whole = binmate.run(pair(), out="whole", **options)
    with disk_full_at(Path("whole/outcomes.jsonl").stat().st_size - 50, says="out: .*--resume"):
        binmate.run(pair(), out="out", **options)
    assert len([*map(json.loads, Path("out/outcomes.jsonl").read_bytes().splitlines())]) == 5
    header, *rows = csv.reader(Path("out/replications.csv").read_text().splitlines())
    assert [len(row) for row in rows] == [len(header)] * 5
    assert binmate.run(pair(), out="out", resume=True, **options).to_dict() == whole.to_dict()


def test_a_study_that_could_not_begin_needs_no_resume():
    scenario = pair()
    with disk_full_at(100):
        binmate.run(scenario, out="out", report=False)
    assert len(binmate.run(scenario, out="out", report=False).replications) == 3


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda result: binmate.event_log("pair.toml", out="out"),
        lambda result: result.write_report("out"),
        lambda result: binmate.fit(range(40)).save_figure("out"),
    ],
)
def test_earlier_files_outlast_a_failure_to_replace_them(rewrite):
    result = binmate.run(pair())
    Path("out/figures").mkdir(parents=True)
    for name in ("events.csv", "report.html", "figures/stackup.png", "fit.png"):
        write(f"out/{name}", "earlier")
    before = contents()
    with disk_full_at(5_000):
        rewrite(result)
    assert contents() == before


def test_an_example_is_copied_with_all_its_data_or_not_at_all():
    with disk_full_at(2_000, binmate.InputError, "Cannot write out"):
        binmate.copy_example("empirical", "out")
    assert contents() == {}
    assert binmate.copy_example("empirical", "out").exists()
