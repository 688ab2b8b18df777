"""A user's program, written against binmate 0.1.0. It runs in an empty folder. Never edit it."""

import csv
import math
from pathlib import Path

import numpy as np
import pydantic

import binmate
from binmate import (
    Assembly,
    BatchView,
    Binning,
    Compare,
    Component,
    Costs,
    GradedComponent,
    Group,
    Matching,
    Run,
    Scenario,
    StockView,
)


def raised(kind, work):
    try:
        work()
    except kind as error:
        return error
    raise AssertionError(f"no {kind.__name__}")


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


# A scenario built in Python.
size = {"distribution": "normal", "mean": 0, "sd": 2}
hole = Component(tolerance=(-6, 6), size=size, cycle_time=10, gauge={"sd": 0.1})
shaft = Component(tolerance=(-6, 6), size=size, cycle_time=10, coefficient=-1)
line = Scenario(
    name="Pump",
    unit="um",
    components={"hole": hole, "shaft": shaft},
    assembly=Assembly(offset=20, limits=(16, 24), target=20),
    binning=Binning(bins=4),
    matching=Matching(method="same-bin", batch_size=40),
    run=Run(quantity=120, replications=3, seed=4),
    costs=Costs(scrap=1, surplus=1),
)
assert (hole.coefficient, hole.size.sd, hole.tolerance, hole.gauge.sd) == (1, 2, (-6, 6), 0.1)
assert list(line.machined) == ["hole", "shaft"]
assert line.graded is None
assert Scenario(**line.to_dict()).to_dict() == line.to_dict()
assert line.with_settings({"binning.bins": 8}).binning.bins == 8
raised(pydantic.ValidationError, lambda: Component(tolerance=(6, -6)))
raised(pydantic.ValidationError, lambda: Component())

# Simulating, storing and resuming.
ticks = []
run = binmate.run(line, jobs=1, out="run", report=False, progress=lambda *tick: ticks.append(tick))
assert isinstance(run, binmate.RunResult)
assert (run.name, run.unit, run.seed, run.failures, ticks[-1]) == ("Pump", "um", 4, [], (3, 3))
assert run.edges["hole"] == [-6, -3, 0, 3, 6]
assert run.summary.loc["guaranteed_range", "mean"] == 6
assert run.summary.loc["sd", "low"] < run.replications["sd"].mean() < run.summary.loc["sd", "high"]
assert np.allclose(run.time_shares.sum(axis=1), 1)
assert run.findings[0].split()[0] in str(run)
assert [float(row["sd"]) for row in rows("run/replications.csv")] == list(run.replications["sd"])
longer = binmate.run(line, replications=4, jobs=1, out="run", resume=True, report=False)
assert binmate.read_results("run").to_dict() == longer.to_dict()
Path("again.toml").write_text(run.scenario_toml, "utf-8")
assert binmate.run("again.toml", jobs=1).summary.equals(run.summary)

log = binmate.event_log(line, 1, out="run")
assert set(log["component"]) == {"hole", "shaft"}
assert set(log["bin"].dropna()) == {1, 2, 3, 4}
assert len(rows("run/events.csv")) == len(log)


# A method of one's own.
def within_one_bin(batch, rng):
    assert isinstance(batch, BatchView)
    assert isinstance(rng, np.random.Generator)
    assert (batch.unit, batch.offset, batch.limits, batch.target) == ("um", 20, (16, 24), 20)
    holes, shafts = batch.components["hole"], batch.components["shaft"]
    assert isinstance(holes, StockView)
    assert (holes.coefficient, shafts.coefficient) == (1, -1)
    assert holes.edges.tolist() == [-6, -3, 0, 3, 6]
    assert holes.bins.shape == holes.readings.shape == (holes.counts.sum(),)
    assert np.bincount(holes.bins, minlength=5)[1:].tolist() == holes.counts.tolist()
    assert (holes.readings >= holes.edges[holes.bins - 1]).all()
    for step in (0, 1, -1):
        for h in range(4):
            if 0 <= (s := h + step) < 4:
                count = min(holes.counts[h], shafts.counts[s])
                holes.counts[h] -= count
                shafts.counts[s] -= count
                yield Group({"hole": h + 1, "shaft": s + 1}, count)


binmate.register_method("within-one-bin", within_one_bin)
stock = StockView(
    1, np.array([0.0, 1.0]), np.array([2]), None, None
)  # as the user's own test would
assert BatchView("um", {"a": stock}, 0, None, None).components["a"].counts[0] == 2

vary = {"matching.method": ["same-bin", "within-one-bin"]}
study = binmate.compare(line, vary, best="surplus", require="sd <= 9", replications=8, jobs=1)
assert isinstance(study, binmate.CompareResult)
assert study.failures == []
assert study.designs.loc[study.best, "matching.method"].tolist() == ["within-one-bin"]
assert study.differences.loc[(1, "surplus"), "high"] < 0
assert set(study.pareto) <= {0, 1}
saved = line.model_copy(update={"compare": Compare(vary={"binning.bins": [2, 4]})})
assert len(binmate.compare(saved, jobs=1).designs) == 2

# Planning from counts, from files, and with a graded part.
plan = binmate.plan("gearbox", settings={"matching.method": "exact"})
assert isinstance(plan, binmate.PlanResult)
assert (plan.guaranteed_range, plan.lower_bound, plan.gap) == (9.5, 9.5, 0)
assert (plan.upper - plan.lower, plan.proven_optimal, plan.picklist) == (9.5, True, None)
assert plan.groups["count"].sum() == plan.assemblies == 1000
assert plan.groups.groupby("a_bin")["count"].sum().tolist() == [9, 50, 175, 375, 256, 135]

Path("holes.csv").write_text("serial,bore\nH1,-5\nH2,5\nH3,7\n")
Path("shafts.csv").write_text("serial,dia\nS1,4\nS2,-4\nS3,0.5\n")
today = {"hole": "holes.csv", "shaft": ["shafts.csv"]}
plan = binmate.plan(line, stock=today, out="plan", xlsx=True)
assert (plan.scrapped, plan.surplus) == ({"hole": 1, "shaft": 0}, {"hole": 0, "shaft": 1})
picks = [(row["hole_id"], row["shaft_id"], row["stackup"]) for row in rows("plan/picklist.csv")]
assert picks == [("H1", "S2", "19.0"), ("H2", "S1", "21.0")]
assert plan.range == np.ptp(plan.picklist["stackup"]) == 2
assert plan.scrap.to_numpy().tolist() == [["hole", "H3", 7, "oversize"]]
assert plan.leftovers.to_numpy().tolist() == [["shaft", "S3", 0.5, 3]]
assert rows("plan/leftovers-shaft.csv") == [{"serial": "S3", "dia [um]": "0.5"}]
assert binmate.report(plan.folder) == Path("plan/report.html")
assert list(Path("plan/figures").glob("*.png"))

shim = GradedComponent(grades=[1, 5, 9], tolerance=(0, 0), coefficient=-1, select_by="reading")
shimmed = Scenario(
    unit="um",
    components={"gap": Component(tolerance=(-6, 6), stock={"file": "holes.csv"}), "shim": shim},
    assembly=Assembly(offset=6, target=0),
    matching={"method": "fifo"},
)
name, graded = shimmed.graded
assert (name, graded.coefficient, graded.select_by) == ("shim", -1, "reading")
plan = binmate.plan(shimmed)
assert plan.picklist["shim_grade"].tolist() == [1, 9]
assert plan.grades["count"].tolist() == [1, 0, 1]

# Describing measurements.
values = np.random.default_rng(3).normal(10, 0.5, 200)
found = binmate.fit(values, unit="mm", limits=(8, 12))
assert isinstance(found, binmate.FitResult)
assert found.n == 200
assert math.isclose(found.pp, 4 / 6 / values.std(ddof=1))
assert found.best["distribution"] in set(found.candidates["family"])
assert found.size_line.startswith("size = {")
assert found.save_figure("fit").name == "fit.png"

# The examples, and errors.
assert "gearbox" in binmate.examples()
assert binmate.load(binmate.copy_example("empirical", "copy")).unit == "mm"
error = raised(binmate.InputError, lambda: binmate.load("gearbox", {"binning.bins": 0}))
assert isinstance(error, binmate.BinmateError)
assert isinstance(error, ValueError)
binmate.register_method("greedy", lambda batch, rng: [Group({"hole": 1, "shaft": 1}, 10**6)])
raised(binmate.RunError, lambda: binmate.run(line, settings={"matching.method": "greedy"}, jobs=1))
print("done with binmate", binmate.__version__)
