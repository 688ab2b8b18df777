import errno
import json
import shutil
from pathlib import Path

import pytest

import binmate
from analysis.storage.journal import Journal
from tests.support import ROOT, pair, write

VARY = {"binning.bins": [3, 6]}


def study(scenario=None, **options):
    options = {"replications": 5, "out": "out", "report": False, "jobs": 1} | options
    return binmate.compare(scenario or pair(), VARY, **options)


def resumed(**options):
    """The result, and how many replications it had to run."""
    seen = []
    result = study(resume=True, progress=lambda done, total: seen.append(done), **options)
    return result.to_dict(), len(seen) - 1


def interrupt_at(count):
    def progress(done, total):
        if done == count:
            raise KeyboardInterrupt

    return progress


def test_after_ctrl_c_only_what_is_missing_is_run():
    with pytest.raises(KeyboardInterrupt):
        study(progress=interrupt_at(7))
    with pytest.raises(binmate.InputError, match=r"unfinished.*--resume"):
        binmate.read_results("out")
    assert resumed() == (study(out="whole").to_dict(), 3)
    assert Path("out/replications.csv").read_bytes() == Path("whole/replications.csv").read_bytes()


def test_after_a_full_disk_the_line_that_was_cut_short_is_run_again(monkeypatch):
    add = Journal.add

    def fill_up(journal, design, replication, outcome):
        if replication == 4:
            with Path("out/outcomes.jsonl").open("a") as file:
                file.write('{"design":0,"replication":4,"outc')
            raise OSError(errno.ENOSPC, "No space left on device")
        add(journal, design, replication, outcome)

    with monkeypatch.context() as patch:
        patch.setattr(Journal, "add", fill_up)
        with pytest.raises(binmate.RunError, match=r"No space left.*--resume"):
            study()
    assert resumed() == (study(out=None).to_dict(), 7)
    assert len(binmate.read_results("out").replications) == 10


def test_a_study_can_be_extended_but_not_cut():
    study()
    assert resumed(replications=8) == (study(out=None, replications=8).to_dict(), 6)
    with pytest.raises(binmate.InputError, match="--replications 8 or more"):
        study(resume=True)


def test_a_finished_study_can_be_asked_a_new_question():
    study()
    assert resumed(best="sd") == (study(out=None, best="sd").to_dict(), 0)


def test_an_interrupted_search_for_precision_ends_where_it_would_have():
    scenario = pair({"run.precision": {"metric": "sd", "relative": 0.04}})
    with pytest.raises(KeyboardInterrupt):
        study(scenario, progress=interrupt_at(13))
    assert resumed(scenario=scenario)[0] == study(scenario, out=None).to_dict()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"run.seed": 2}, "run.seed was 1, and is 2"),
        ({"components.hole.size.sd": 2}, "components.hole.size.sd was 1.0, and is 2.0"),
    ],
)
def test_a_changed_scenario_is_refused(settings, message):
    study()
    before = Path("out/manifest.json").read_bytes()
    with pytest.raises(binmate.InputError, match=message):
        study(pair(settings), resume=True)
    assert Path("out/manifest.json").read_bytes() == before


def test_replications_of_format_1_are_not_mixed_with_todays():
    released = ROOT / "tests/data/format-1"
    shutil.copytree(released / "run", "out")
    with pytest.raises(binmate.InputError, match=r"binmate 0\.1\.0 computed .* different rules"):
        binmate.run(released / "scenario.toml", out="out", resume=True)
    for path in Path("out").iterdir():
        assert path.read_bytes() == (released / "run" / path.name).read_bytes()


def test_other_rules_are_refused_but_not_another_version_with_the_same_rules():
    study()
    manifest = json.loads(Path("out/manifest.json").read_bytes())
    write("out/manifest.json", json.dumps(manifest | {"rules": manifest["rules"] + 1}))
    with pytest.raises(binmate.InputError, match="different rules"):
        study(resume=True)
    write("out/manifest.json", json.dumps(manifest | {"package_version": "0.1.9"}))
    assert any("begun with binmate 0.1.9" in note for note in study(resume=True).notes)


def test_changed_data_is_refused_but_not_a_file_saved_again():
    scenario = pair(size={"distribution": "empirical", "file": write("x.csv", "size\n1\n2\n")})
    study(scenario)
    write("x.csv", "\ufeffsize\r\n1.0\r\n2.0\r\n")
    assert resumed(scenario=scenario)[1] == 0
    write("x.csv", "size\n1\n2.5\n")
    with pytest.raises(binmate.InputError, match=r"data in the file of components\.hole\.size"):
        study(scenario, resume=True)


def test_earlier_results_are_not_overwritten():
    study()
    with pytest.raises(binmate.InputError, match=r"already holds results.*--resume"):
        study()
    with pytest.raises(binmate.InputError, match="already holds results"):
        binmate.plan("gearbox", out="out")
    with pytest.raises(binmate.InputError, match="nothing to resume"):
        study(out="other", resume=True)
