import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import binmate
from simulator.matching.batch import Settings
from simulator.matching.methods import exact
from simulator.matching.programs import bounds
from tests.simulator.matching import brute_force
from tests.simulator.matching.brute_force import (
    SHAPES,
    matings,
    random_batch,
    random_grades,
    ranges,
    shaped_batch,
    worst_shares,
)
from tests.support import CASE_1, CASE_2, ROOT, batch_of, equal_edges, match


def known(file):
    """Synthetic. Each optimum was confirmed by two searches that share no code with binmate."""
    return list(map(json.loads, (ROOT / "tests/data" / file).read_text().splitlines()))


def uses_every_part(plan, batch):
    return all(map(np.array_equal, plan.used(batch.product), batch.counts))


def width(plan, batch):
    return plan.guaranteed_ranges(batch.product)[0]


@pytest.mark.parametrize(("case", "window"), [(CASE_1, (10, 21)), (CASE_2, (20.5, 30))])
def test_the_papers_cases(case, window):
    plan = match("exact", case)
    assert plan.windows(case.product) == window
    assert plan.proven_optimal
    assert uses_every_part(plan, case)


@pytest.mark.parametrize("instance", known("optima.jsonl"), ids=lambda own: str(own["optimum"]))
def test_known_optima(instance):
    batch = batch_of(instance["counts"], instance["edges"], instance["coefficients"])
    plan = match("exact", batch)
    assert width(plan, batch) == pytest.approx(instance["optimum"])
    assert plan.proven_optimal
    assert uses_every_part(plan, batch)


@pytest.mark.parametrize("instance", known("optima-of-fits.jsonl"), ids=lambda own: own["name"])
def test_known_optima_with_several_fits_or_positions(instance):
    tables = {key: instance[key] for key in ("components", "fits")}
    found = binmate.plan(binmate.Scenario(unit="um", matching={"method": "exact"}, **tables))
    found = found.to_dict()
    assert found["worst_share"] == pytest.approx(instance["worst_share"], abs=1e-6)
    assert found["proven_optimal"]
    assert not any(found["surplus"].values())


@pytest.mark.parametrize(("components", "parts"), [(2, 7), (3, 5), (4, 4)])
def test_agrees_with_brute_force_on_range_and_then_on_variance(components, parts):
    rng = np.random.default_rng(components)
    for _ in range(40):
        batch = random_batch(rng, components, parts)
        every, plan = matings(batch, parts), match("exact", batch)
        best = ranges(every).min()
        assert width(plan, batch) == pytest.approx(best)
        assert plan.proven_optimal
        assert bounds.least_range(batch, parts, 0) <= best + 1e-6

        narrowest = every[ranges(every)[:, 0] < best + 1e-6]
        variance = brute_force.of_plan(batch, plan).mean(axis=3).var()
        assert variance == pytest.approx(narrowest.mean(axis=3).var(axis=1).min(), abs=1e-9)


@pytest.mark.parametrize("components", [1, 3])
def test_chooses_groups_and_grades_together(components):
    rng = np.random.default_rng(components)
    for _ in range(30):
        batch = random_batch(rng, components, 5, target=0.0, grades=random_grades(rng))
        plan = match("exact", batch)
        assert width(plan, batch) == pytest.approx(ranges(matings(batch, 5)).min())
        assert plan.proven_optimal


@pytest.mark.parametrize("shape", SHAPES)
def test_has_the_least_worst_share_and_no_fit_wider_than_it_need_be(shape):
    rng = np.random.default_rng(0)
    for turn in range(24):
        batch = shaped_batch(rng, shape, 3, spare=turn % 2, graded=turn % 3 == 2)
        every, plan = matings(batch, 3), match("exact", batch)
        best = worst_shares(batch, every).min()
        assert plan.assemblies == 3
        assert plan.proven_optimal
        assert plan.share_bound == pytest.approx(best)
        assert bounds.least_share(batch, 3) <= best + 1e-9

        own = brute_force.of_plan(batch, plan)
        assert worst_shares(batch, own) == pytest.approx(best)
        gain = ranges(own) - ranges(every)
        assert not ((gain > -1e-6).all(axis=1) & (gain > 1e-6).any(axis=1)).any()


@pytest.mark.parametrize("shape", ["pair", "chain", "spool", "stack", "twin"])
def test_with_parts_to_spare_limits_come_first_and_narrowness_second(shape):
    rng, dearer = np.random.default_rng(0), 0
    for turn in range(30):
        batch = shaped_batch(rng, shape, 3, spare=2, graded=turn % 4 == 3, limited=True)
        every, plan = matings(batch, 3), match("exact", batch)
        shares, risks = worst_shares(batch, every), brute_force.risks(batch, every)
        if not batch.balanced:
            assert brute_force.risks(batch, brute_force.of_plan(batch, plan)) == risks.min()
        best = shares[batch.balanced | (risks == risks.min())].min()
        assert plan.worst_share(batch.product) == pytest.approx(best)
        assert plan.proven_optimal
        dearer += best > shares.min() + 1e-9
    assert dearer


def test_leaves_a_narrow_cluster_that_lies_outside_the_limits():
    counts = [[100, 0, 0, 0, 0, 0], [30, 70, 0, 0, 0, 100]]
    free, limited = (
        batch_of(counts, equal_edges(12, 12), [1, -1], limits=own) for own in (None, (-4, 4))
    )
    assert match("exact", free).windows(free.product) == (-12, -8)
    assert match("exact", limited).windows(limited.product) == (-4, 2)


@pytest.mark.parametrize(
    ("allowed", "assemblies", "range_"),
    [(0.004, 1000, 11), (0.005, 995, 10), (0.03, 995, 10), (0.031, 969, 9), (0.2, 822, 7)],
)
def test_leaves_surplus_only_as_far_as_that_narrows_the_range(allowed, assemblies, range_):
    batch = replace(CASE_1, settings=Settings(allow_surplus=allowed))
    plan = match("exact", batch)
    assert (plan.assemblies, width(plan, batch)) == (assemblies, range_)
    assert plan.proven_optimal


def test_is_never_worse_than_another_binned_method():
    rng = np.random.default_rng(0)
    for _ in range(15):
        batch = random_batch(rng, rng.integers(2, 5), 200, most_bins=6)
        best = width(match("exact", batch), batch)
        for method in ("multistage-ga", "one-pass-ga", "fifo"):
            assert best <= width(match(method, batch), batch) + 1e-6


def test_the_order_of_the_components_does_not_matter():
    rng = np.random.default_rng(0)
    for _ in range(15):
        batch, order = random_batch(rng, 4, 300, most_bins=5), rng.permutation(4)
        edges = [own.edges for own in batch.product.dimensions]
        columns = batch.counts, edges, batch.product.fits[0].coefficients
        shuffled = batch_of(*([column[c] for c in order] for column in columns))
        assert width(match("exact", shuffled), shuffled) == pytest.approx(
            width(match("exact", batch), batch)
        )


@pytest.mark.parametrize(
    ("components", "words"), [(5, None), (6, "46,656 groups"), (8, "may then not be the best")]
)
def test_says_beforehand_if_batches_will_be_slow(components, words):
    product = batch_of([[1] * 6] * components, equal_edges(*[6] * components)).product
    caution = exact.caution(product, Settings())
    assert words in caution if words else caution is None


def test_a_run_gives_that_warning_before_its_first_replication(caplog):
    def progress(done, wanted):
        assert "a second or more to match" in caplog.text

    binmate.run("engine", settings={"run.quantity": 1}, replications=1, jobs=1, progress=progress)


def test_a_callers_own_highs_model_runs_before_and_after_and_nothing_heavy_is_loaded():
    program = """if True:
        import sys, highspy, binmate

        def own_model_runs():
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("threads", 2)
            highs.addVar(0, 1)
            assert highs.run() == highspy.HighsStatus.kOk

        for _ in range(2):
            assert binmate.plan("gearbox", settings={"matching.method": "exact"}).proven_optimal
            own_model_runs()
        assert not {"scipy", "numba"} & set(sys.modules)
    """
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
