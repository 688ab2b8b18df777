"""`exact` against a plain scan of windows, on products of growing size, and on small batches."""

import json
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import LinearConstraint, milp

import binmate
from benchmarks.batches import case_2, match, synthetic
from benchmarks.harness import Figure, in_new_process, median_seconds, seconds
from simulator.matching.batch import Batch

RULES = ("equal-width", "equal-probability")
INSTANCES = range(10)
KNOWN_OPTIMA = Path(__file__).parent.parent / "tests/data/optima-of-fits.jsonl"
EXACT = {"matching.method": "exact"}


def scan(batch: Batch) -> float:
    """Try every window, narrowest first, until an integer program finds a plan in one."""
    groups = np.array(list(np.ndindex(*map(len, batch.counts))))
    (lower,), (upper,) = batch.product.limits_of(groups)
    takes = np.array(
        [groups[:, c] == b for c, held in enumerate(batch.counts) for b in range(len(held))], float
    )
    counts = np.concatenate(batch.counts)
    for low, high in sorted(product(set(lower), set(upper)), key=lambda w: (w[1] - w[0], w)):
        inside = (lower >= low) & (upper <= high)
        if inside.any():
            uses_all = LinearConstraint(takes[:, inside], counts, counts)
            if milp(np.zeros(inside.sum()), constraints=uses_all, integrality=1).success:
                return high - low
    raise AssertionError("the widest window holds every plan")


def against_a_scan() -> Iterator[Figure]:
    batch = case_2()
    assert scan(batch) == match("exact", batch).guaranteed_ranges(batch.product)
    # It is solved many times a turn, so that a busy spell weighs on both sides alike.
    repeated, theirs = median_seconds(
        lambda: [match("exact", batch) for _ in range(50)], partial(scan, batch), rounds=15
    )
    ours = repeated / 50
    detail = f"{ours * 1000:.0f} ms against {theirs:.1f} s"
    yield Figure("case 2, times faster than a scan", theirs / ours, "×", at_least=50, detail=detail)

    for method in ("exact", "multistage-ga"):
        larger = batch.with_counts([held * 1000 for held in batch.counts])
        few, many = median_seconds(*(partial(match, method, own) for own in (batch, larger)))
        yield Figure(f"{method}, case 2 with 1,000 times the parts", many / few, "×", at_most=1.2)


def proven() -> Iterator[Figure]:
    for (components, target), rule in product([(4, 0.2), (5, 2)], RULES):
        batches = [synthetic(components, 6, rule, 1000, seed) for seed in INSTANCES]
        count = sum(match("exact", own).proven_optimal for own in batches)
        times = median_seconds(*(partial(match, "exact", own) for own in batches), rounds=3)
        detail = f"median {statistics.median(times):.2g} s; {count} of {len(batches)} proven"
        what = f"{components} × 6, {rule}, the slowest"
        yield Figure(what, max(times), "s", at_most=target, detail=detail)

    known = map(json.loads, KNOWN_OPTIMA.read_text().splitlines())
    ring = next(own for own in known if own["name"] == "ring-400")
    scenario = binmate.Scenario(unit="um", components=ring["components"], fits=ring["fits"])
    plan = partial(binmate.plan, scenario, settings=EXACT)
    assert plan().proven_optimal
    (time,) = median_seconds(plan)
    yield Figure("400 cylinders, pistons and rings, with the frontier", time, "s", at_most=0.5)


def large(size: int, rule: str, parts: int) -> tuple[float, list[float]]:
    """The longest time, and each plan's gap in % of its bound."""
    times, gaps, plans = [], [], []
    for seed in INSTANCES[:3]:
        batch = synthetic(size, size, rule, parts, seed)
        batch = batch.with_counts(batch.counts)
        times.append(seconds(lambda own=batch: plans.append(match("exact", own))))
        gaps.append(100 * (plans[-1].worst_share(batch.product) / plans[-1].share_bound - 1))
    return max(times), gaps


def unlisted() -> Iterator[Figure]:
    targets = (8, 1000, 2, 5), (12, 1000, 5, 20), (12, 1_000_000, 5, 20)
    for (size, parts, gap, time), rule in product(targets, RULES):
        (slowest, gaps), memory = in_new_process(large, size, rule, parts)
        what = f"{size} × {size}, {rule}, {parts:,} parts"
        yield Figure(what, slowest, "s", at_most=time)
        yield Figure(
            "  above its bound", max(gaps), "%", at_most=gap, detail=f"from {min(gaps):.2g}%"
        )
        if (size, parts) == (12, 1000):
            yield Figure("  peak memory", memory, "MB", at_most=1000)

    gap = binmate.plan("engine").to_dict()["worst_share_gap"]
    (time,) = median_seconds(partial(binmate.plan, "engine"), rounds=3)
    yield Figure(
        "200 engines, with the frontier", time, "s", at_most=10, detail=f"a gap of {gap:g}"
    )


def in_a_line() -> Iterator[Figure]:
    def run(scenario: str, settings: dict[str, object]) -> Callable[[], object]:
        return partial(binmate.run, scenario, settings=settings, replications=1, jobs=1)

    gearbox = EXACT | {"run.quantity": 20_000}
    small, usual = median_seconds(
        *(run("gearbox", gearbox | {"matching.batch_size": size}) for size in (10, 1000))
    )
    detail = f"{small:.2g} s against {usual:.2g} s"
    yield Figure(
        "gearbox in batches of 10, over 1,000", small / usual, "×", at_most=6, detail=detail
    )

    kept = {"matching.method": "max-yield", "matching.batch_size": 50, "binning.bins": 8}
    short, long = median_seconds(
        *(run("skewed", kept | {"run.quantity": parts}) for parts in (5_000, 50_000)), rounds=3
    )
    yield Figure("max-yield with kept leftovers, ten times the run", long / short, "×", at_most=11)

    pair = synthetic(2, 8, "equal-width", 100, 0)
    (time,) = median_seconds(lambda: [match("exact", pair) for _ in range(1000)])
    yield Figure("two components of 8 bins", time, "ms")


def measure() -> Iterator[Figure]:
    for figures in (against_a_scan, proven, unlisted, in_a_line):
        yield from figures()
    measured = synthetic(3, 6, "equal-width", 100_000, 0)
    (time,) = median_seconds(partial(match, "part-by-part", measured))
    yield Figure("part-by-part, 3 × 100,000 parts", time, "s", at_most=2)
