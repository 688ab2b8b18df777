"""Two commands at once, and folders that a command has left behind."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from threading import Barrier

import pytest

import binmate
from analysis.storage.claims import claimed, latest_folder, new_folder
from tests.support import PAIR_TOML, pair, write

OUT = Path("out")
QUICK = {"out": OUT, "report": False}


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def at_once(work, count=8):
    """What each thread's `work(stack)` gives. No stack is closed until all have had their turn."""
    barrier = Barrier(count)

    def attempt(_):
        with ExitStack() as stack:
            barrier.wait()
            try:
                return work(stack)
            except binmate.InputError as error:
                return error
            finally:
                barrier.wait()

    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(attempt, range(count)))


def test_of_many_claims_at_once_one_succeeds():
    refusals = [*filter(None, at_once(lambda stack: stack.enter_context(claimed(OUT))))]
    assert len(refusals) == 7
    assert all("another binmate command is writing there" in str(own) for own in refusals)


def test_without_out_each_gets_a_folder_of_its_own():
    folders = at_once(lambda stack: stack.enter_context(new_folder("x")))
    assert {own.name for own in folders} == {"x", *(f"x-{n}" for n in range(2, 9))}


@pytest.mark.parametrize(
    "second",
    [
        lambda: binmate.run(pair(), seed=2, **QUICK),
        lambda: binmate.run(pair(), resume=True, **QUICK),
        lambda: binmate.compare(pair(), {"binning.bins": [2]}, **QUICK),
        lambda: binmate.plan("gearbox", **QUICK),
        lambda: binmate.fit(range(30), out=OUT),
    ],
)
def test_no_command_writes_where_a_run_is_going_on(second):
    def meanwhile(done, wanted):
        with pytest.raises(binmate.InputError, match="another binmate command"):
            second()

    first = binmate.run(pair(), replications=1, progress=meanwhile, **QUICK)
    assert binmate.read_results(OUT).to_dict() == first.to_dict()
    assert names(OUT) == ["manifest.json", "outcomes.jsonl", "replications.csv"]


def test_the_claim_and_the_drafts_of_a_killed_command_are_in_nobodys_way():
    script = """
import os, pathlib
from analysis.storage.claims import claimed
from analysis.storage.files import drafting
with claimed(out := pathlib.Path("out")), drafting(out) as draft:
    (draft / "picklist.csv").write_text("assembly,")
    os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    assert len(names(OUT)) == 2
    binmate.plan("gearbox", settings={"matching.method": "fifo"}, **QUICK)
    assert names(OUT) == ["manifest.json", "plan.json"]


@pytest.mark.parametrize("resume", [False, True])
def test_a_study_that_stored_nothing_can_be_begun_again_or_resumed(resume):
    def interrupt(done, wanted):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        binmate.run(pair(), progress=interrupt, **QUICK)
    assert len(binmate.run(pair(), resume=resume, **QUICK).replications) == 3


def test_a_refused_command_leaves_no_folder_and_takes_none_away(cli):
    OUT.mkdir()
    for out in ("", "--out out", "--out out/deep/er"):
        cli(f"plan {write('pair.toml', PAIR_TOML)} {out}", code=2)
    assert sorted(map(str, Path().rglob("*"))) == ["out", "pair.toml"]


def test_resume_takes_the_study_that_was_worked_on_last():
    for time, name in enumerate(["x-3", "x", "x-plan", "x-2-compare"]):
        Path("results", name).mkdir(parents=True)
        os.utime(write(f"results/{name}/manifest.json", "{}"), (time, time))
    Path("results/x-4").mkdir()
    assert latest_folder("x") == Path("results/x")
