"""Workers that come and go. The cluster runs in this process, on the loopback address."""

import pytest
from distributed import LocalCluster

import binmate
from simulator import version
from simulator.replications import cluster as runner
from tests.support import pair


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(runner, "_LOOK_SECONDS", 0.2)
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        yield cluster


def run(cluster, midway=lambda: None, **options):
    return binmate.run(
        pair(),
        replications=12,
        scheduler=cluster.scheduler_address,
        progress=lambda done, wanted: done == 2 and midway(),
        out="out",
        report=False,
        **options,
    )


def test_a_search_gives_the_same_answer_on_a_cluster(cluster):
    asked = {"best": "guaranteed_range", "budget": 100, "replications": 10}
    here = binmate.optimize(pair(), "edges", jobs=1, **asked)
    there = binmate.optimize(pair(), "edges", scheduler=cluster.scheduler_address, **asked)
    assert here.settings
    assert there.to_dict() == here.to_dict()


def scale(cluster, workers):
    cluster.scale(workers)
    cluster.sync(cluster._correct_state)


def test_a_run_whose_workers_are_all_gone_says_so_and_can_be_resumed(cluster, monkeypatch, caplog):
    monkeypatch.setattr(runner, "_WORKER_SECONDS", 0.3)
    with pytest.raises(binmate.RunError, match=r"workers .* are all gone.*--resume"):
        run(cluster, lambda: scale(cluster, 0))
    assert "has no workers. Waiting 0.3 s" in caplog.text
    scale(cluster, 1)
    assert run(cluster, resume=True).to_dict() == binmate.run(pair(), replications=12).to_dict()


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("__version__", "0.0.9", "has binmate 0.0.9; it needs"), ("RULES", 0, "by other rules")],
)
def test_a_worker_of_another_version_is_never_trusted(cluster, monkeypatch, name, value, message):
    def replace_the_worker():
        scale(cluster, 0)
        monkeypatch.setattr(version, name, value)
        scale(cluster, 1)

    with pytest.raises(binmate.RunError, match=f"{message}.* joined during the run"):
        run(cluster, replace_the_worker)
    with pytest.raises(binmate.InputError, match=message):
        run(cluster, resume=True)
