import json
from dataclasses import replace

import numpy as np
import pytest

from simulator.matching.methods import exact
from simulator.matching.programs import bounds
from simulator.product.fit import Grades
from tests.simulator.matching.brute_force import matings, random_batch, ranges
from tests.support import CASE_1, CASE_2, ROOT, batch_of, equal_edges, match

# Each optimum was confirmed by two searches that share no code with binmate.
OPTIMA = list(map(json.loads, (ROOT / "tests/data/optima.jsonl").read_text().splitlines()))


def uses_every_part(plan, batch):
    return all(map(np.array_equal, plan.used(batch), batch.counts))


def random_grades(rng):
    sizes = np.sort(rng.choice(12, rng.integers(1, 5), replace=False)) * 1.5
    return Grades(
        "shim", sizes, (-0.25, 0.5), rng.choice([-2.0, -1.0, 1.0]), tie_up=rng.random() < 0.5
    )


@pytest.mark.parametrize(("case", "window"), [(CASE_1, (10, 21)), (CASE_2, (20.5, 30))])
def test_the_papers_cases(case, window):
    plan = match("exact", case)
    assert plan.window(case) == window
    assert plan.proven_optimal
    assert uses_every_part(plan, case)


@pytest.mark.parametrize("instance", OPTIMA, ids=lambda own: str(own["optimum"]))
def test_known_optima(instance):
    batch = batch_of(instance["counts"], instance["edges"], instance["coefficients"])
    plan = match("exact", batch)
    assert plan.guaranteed_range(batch) == pytest.approx(instance["optimum"])
    assert plan.proven_optimal
    assert uses_every_part(plan, batch)


@pytest.mark.parametrize(("components", "parts"), [(2, 7), (3, 5), (4, 4)])
def test_agrees_with_brute_force_on_range_and_then_on_variance(components, parts):
    rng = np.random.default_rng(components)
    for _ in range(60):
        batch = random_batch(rng, components, parts)
        every, plan = matings(batch, parts), match("exact", batch)
        best = ranges(every).min()
        assert plan.guaranteed_range(batch) == pytest.approx(best)
        assert plan.proven_optimal
        assert bounds.least_range(batch, parts) <= best + 1e-6

        least_variance = every[ranges(every) < best + 1e-6].mean(axis=2).var(axis=1).min()
        centres = np.repeat(np.mean(batch.limits_of(plan.bins), axis=0), plan.counts)
        assert centres.var() == pytest.approx(least_variance, abs=1e-9)


@pytest.mark.parametrize("components", [2, 3])
def test_leaves_the_parts_that_fit_worst(components):
    rng = np.random.default_rng(components)
    for _ in range(60):
        batch = random_batch(rng, components, rng.integers(2, 6, components))
        plan, best = match("exact", batch), ranges(matings(batch, batch.size)).min()
        assert plan.assemblies == batch.size
        assert plan.guaranteed_range(batch) == pytest.approx(best)
        assert bounds.least_range(batch, batch.size) <= best + 1e-6


@pytest.mark.parametrize("components", [1, 2, 3])
def test_chooses_groups_and_grades_together(components):
    rng = np.random.default_rng(components)
    for _ in range(60):
        totals = rng.integers(3, 6, components) if rng.random() < 0.3 else 5
        batch = random_batch(rng, components, totals, target=0.0, grades=random_grades(rng))
        plan, best = match("exact", batch), ranges(matings(batch, batch.size)).min()
        assert plan.guaranteed_range(batch) == pytest.approx(best)
        assert plan.proven_optimal
        assert bounds.least_range(batch, batch.size) <= best + 1e-6


def test_is_never_worse_than_another_binned_method():
    rng = np.random.default_rng(0)
    for _ in range(25):
        batch = random_batch(rng, rng.integers(2, 5), 200, most_bins=6)
        best = match("exact", batch).guaranteed_range(batch)
        for method in ("multistage-ga", "one-pass-ga", "fifo"):
            assert best <= match(method, batch).guaranteed_range(batch) + 1e-6


def test_the_order_of_the_components_does_not_matter():
    rng = np.random.default_rng(0)
    for _ in range(15):
        batch, order = random_batch(rng, 4, 300, most_bins=5), rng.permutation(4)
        columns = batch.counts, batch.edges, batch.chain.coefficients
        shuffled = batch_of(*([column[c] for c in order] for column in columns))
        assert match("exact", shuffled).guaranteed_range(shuffled) == pytest.approx(
            match("exact", batch).guaranteed_range(batch)
        )


@pytest.mark.parametrize("graded", [False, True])
@pytest.mark.parametrize("spare", [0, 40])
def test_past_its_budget_the_plan_and_its_bound_enclose_the_optimum(monkeypatch, spare, graded):
    rng = np.random.default_rng(spare)
    for _ in range(8):
        batch = random_batch(rng, 4, [200, 200, 200 + spare, 200], most_bins=5)
        if graded:
            batch = replace(batch, chain=replace(batch.chain, target=0, grades=random_grades(rng)))
        optimum = match("exact", batch).guaranteed_range(batch)
        with monkeypatch.context() as patch:
            patch.setattr(exact, "MAX_GROUPS", 0)
            plan = match("exact", batch)
        assert plan.assemblies == 200
        assert plan.lower_bound - 1e-6 <= optimum <= plan.guaranteed_range(batch) + 1e-6


def test_twelve_components_of_twelve_bins_get_a_plan_near_its_bound():
    rng = np.random.default_rng(0)
    counts = [np.bincount(rng.binomial(11, 0.5, 1000), minlength=12) for _ in range(12)]
    batch = batch_of(counts, equal_edges(*range(12, 24), bins=12))
    plan = match("exact", batch)
    assert uses_every_part(plan, batch)
    assert not plan.proven_optimal
    assert plan.lower_bound <= plan.guaranteed_range(batch) <= 1.1 * plan.lower_bound
