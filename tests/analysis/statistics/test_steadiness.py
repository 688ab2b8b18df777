"""Stock that grows is told from stock that only wanders, or that has reached a bound."""

import math

import numpy as np
import pytest
from scipy import stats

import binmate
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import piles
from simulator.line.build import LineBuilder
from simulator.outcomes.records import Balance, Flow
from tests.support import exponential, normal, outcomes, pair

SHIFT = {"run.quantity": None, "run.duration": 14_400, "run.replications": 3}
BY_READING = {"matching.select_by": "reading", "assembly.limits": [-1, 1]}


def run(settings, **both):
    return binmate.run(pair(SHIFT | settings, **both), jobs=1).to_dict()


def rates(found):
    return {(own["component"], own["cause"]): own["per_hour"] for own in found["piles"]}


@pytest.mark.parametrize("replications", [1, 3])
@pytest.mark.parametrize("more", [{}, {"matching.max_wait": 300}, {"matching.batch_size": 5000}])
def test_the_faster_component_piles_up_at_the_difference_of_the_rates(more, replications):
    found = run({"components.hole.cycle_time": 8, "run.replications": replications} | more)
    assert rates(found) == {("hole", "faster"): pytest.approx(450 - 360, abs=1)}
    assert found["steady"] is False
    assert "piles up stock" in found["faults"]
    marked = [key for key, own in found["metrics"].items() if own.get("grows_with_run")]
    assert sorted(marked) == ["flow_time", "in_process", "wip"]


def test_rates_are_weighed_by_the_parts_that_an_assembly_takes():
    even = {"components.hole.per_assembly": 2, "components.hole.cycle_time": 5}
    assert run(even)["steady"]
    uneven = run({"components.hole.per_assembly": 2})
    assert rates(uneven) == {("shaft", "faster"): pytest.approx(180, abs=1)}


@pytest.mark.parametrize("method", ["exact", "oldest-fit"])
def test_a_slow_station_is_named_as_the_cause(method):
    found = run({"assembly.cycle_time": 12, "matching.method": method} | BY_READING)
    assert found["piles"]
    for (_, cause), rate in rates(found).items():
        assert cause == "stations"
        assert rate == pytest.approx(360 - 300, abs=30 / 4 + 1)  # a pool of 30 fills, in 4 hours


def test_leftovers_grow_by_the_distance_between_the_distributions():
    found = run({"matching.method": "same-bin", "components.hole.size": normal(1, 1)})
    edges = np.linspace(-6, 6, 7)
    unmated = abs(np.diff(stats.norm.cdf(edges, 1)) - np.diff(stats.norm.cdf(edges))).sum() / 2
    error = math.sqrt(2 * 0.25 * 1440 * 3) / 12  # of the difference of two binomial counts
    rate = pytest.approx(360 * unmated, abs=4 * error)
    assert rates(found) == {("hole", "leftovers"): rate, ("shaft", "leftovers"): rate}


def test_a_lead_piles_up_when_its_mates_are_purged():
    pool = {"matching.method": "oldest-fit", "matching.pool": 2, "matching.on_miss": "purge"}
    found = run(pool | BY_READING)
    assert [component for component, _ in rates(found)] == ["hole"]
    lost = 360 - found["metrics"]["throughput"]["mean"]
    assert sum(rates(found).values()) == pytest.approx(lost, rel=0.05)


@pytest.mark.parametrize(
    ("settings", "both"),
    [
        ({}, {"cycle_time": exponential(10)}),
        ({}, {"breakdowns": {"between": exponential(3000), "repair": 600}}),
        ({"run.replications": 1}, {"breakdowns": {"between": exponential(3000), "repair": 600}}),
        ({"components.hole.machines": 7, "components.hole.cycle_time": 70}, {}),
        ({"matching.method": "same-bin"}, {}),
        ({"matching.method": "same-bin"}, {"wander": {"share": 0.8, "parts": 30}}),
        ({"assembly.cycle_time": exponential(10)}, {}),
        ({"components.hole.cycle_time": 8}, {"bin_capacity": 40}),
        ({"assembly.cycle_time": 12}, {"bin_capacity": 40}),
    ],
)
def test_random_walks_and_full_bins_are_no_growth(settings, both):
    found = run(settings, **both)
    assert (found["steady"], found["faults"]) == (True, [])
    assert "grows_with_run" not in found["metrics"]["wip"]


def test_bins_that_have_yet_to_fill_are_growth_but_no_fault():
    found = run({"components.hole.cycle_time": 8}, bin_capacity=10_000)
    assert [own["bounded"] for own in found["piles"]] == [True]
    assert (found["steady"], found["faults"]) == (False, [])


def test_an_order_ends_so_it_is_not_judged_but_its_uneven_pace_is_told():
    result = binmate.run(pair({"components.hole.cycle_time": 8}), jobs=1)
    assert result.to_dict()["steady"] is None
    assert 'of "hole" is made in 80% of the time that "shaft" takes' in " ".join(result.findings)


@pytest.mark.parametrize("replications", [1, 2, 10])
def test_poisson_streams_are_seldom_accused_and_a_clear_lead_is_found(replications):
    scenario = pair(SHIFT | {"run.duration": 100})
    outline, (model,) = LineBuilder().build(scenario).outline, outcomes(scenario)
    rng, trials = np.random.default_rng(0), 150

    def accused(lead):
        design = Design({}, outline)
        for r, made in enumerate(rng.poisson([3000 + lead, 3000], (replications, 2)), 1):
            flows = {
                name: Flow(made=n, unoffered=n - made.min(), unmated=0, bounded=False)
                for name, n in zip(("hole", "shaft"), made, strict=True)
            }
            balance = Balance(hours=1, flows=flows, matched=made.min(), station_limit=None)
            detail = model.detail.model_copy(update={"balance": balance})
            design.add(r, model.model_copy(update={"detail": detail}))
        return bool(piles(design))

    assert sum(accused(0) for _ in range(trials)) <= stats.binom.isf(1e-4, trials, 0.002)
    assert all(accused(800) for _ in range(20))  # ten standard errors of one replication
