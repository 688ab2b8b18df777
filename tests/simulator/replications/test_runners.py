"""However the work is shared out or cut short, the numbers are the same."""

import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from distributed import LocalCluster

import binmate
from simulator.replications import cluster as cluster_runner
from tests.support import PAIR_TOML, exponential, pair, write

VARY = {"matching.method": ["multistage-ga", "max-yield"]}


@pytest.fixture
def scenario():
    """It has measured data, which must travel with the work."""
    size = {"distribution": "empirical", "file": write("sizes.csv", "size\n-3\n0\n1\n2.5\n")}
    settings = {"assembly.limits": [-3, 3], "run.replications": 12}
    return pair(settings, size=size, cycle_time=exponential(10))


def test_one_worker_and_two(scenario):
    one, two = (binmate.compare(scenario, VARY, jobs=jobs) for jobs in (1, 2))
    assert two.to_dict() == one.to_dict()
    assert two.replications.equals(one.replications)


def test_a_cluster_whole_and_with_a_worker_killed(scenario):
    expected = binmate.compare(scenario, VARY, jobs=1).to_dict()
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        address = cluster.scheduler_address
        victim = cluster.workers[0].process.process

        def kill_midway(done, total):
            if done == 0:
                Path("sizes.csv").unlink()
            if done == total // 3:
                victim.terminate()

        assert binmate.compare(scenario, VARY, scheduler=address).to_dict() == expected
        found = binmate.compare(scenario, VARY, scheduler=address, progress=kill_midway)
        assert found.to_dict() == expected
        assert not victim.is_alive()


def test_an_address_where_no_scheduler_listens(monkeypatch):
    monkeypatch.setattr(cluster_runner, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(binmate.InputError, match="no Dask scheduler answers"):
            binmate.run(pair(), scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}", out="out")
    assert not Path("out").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(("name", "jobs", "code"), [("SIGKILL", 1, -9), ("SIGINT", 2, 130)])
def test_a_killed_run_resumes_to_the_same_numbers(cli_json, name, jobs, code):
    line = (
        f"run {write('pair.toml', PAIR_TOML)} --set run.quantity=400 --replications 80 --no-report"
    )
    process = subprocess.Popen(
        [sys.executable, "-m", "binmate", *line.split(), f"--jobs={jobs}", "--out=out"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    journal = Path("out/outcomes.jsonl")
    while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 2):
        time.sleep(0.005)
    process.send_signal(getattr(signal, name))
    complaint = process.communicate(timeout=60)[1]
    assert process.returncode == code
    assert "Traceback" not in complaint
    kept = journal.read_text().rpartition("\n")[0]
    assert kept.count("\n") < 79

    resumed, whole = (cli_json(f"{line} --jobs 1 --out {own}") for own in ("out --resume", "whole"))
    assert resumed["metrics"] == whole["metrics"]
    assert journal.read_text().startswith(kept)
