import contextlib
import subprocess
import sys
import time

import psutil
import pytest

from tests.support import PAIR_TOML, write

# One replication for two workers, so that one of them never gets any work.
SCRIPT = """
import binmate

def wait(done, wanted):
    if done:
        print(flush=True)
        input()

binmate.run("pair.toml", replications=1, jobs=2, progress=wait)
"""


def running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


@pytest.mark.parametrize("moment", ["as they start", "after the work"])
def test_a_killed_run_leaves_no_worker_behind(moment):
    write("pair.toml", PAIR_TOML)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", SCRIPT], **pipes) as run:
        own = psutil.Process(run.pid)
        if moment == "after the work":
            run.stdout.readline()
        while run.poll() is None and len(children := own.children()) < 3:  # one is a tracker
            time.sleep(0.01)
        assert run.poll() is None
        run.kill()
    deadline = time.monotonic() + 60  # an idle worker would stay for five minutes
    while (left := [*filter(running, children)]) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    assert not left
