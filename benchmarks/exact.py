"""`exact` against a plain scan of windows, and on batches of growing size; `part-by-part`."""

import statistics
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from scipy.optimize import LinearConstraint, milp

from benchmarks.batches import case_2, match, synthetic
from benchmarks.harness import Figure, in_new_process, median_seconds, seconds
from simulator.matching.batch import Batch

RULES = ("equal-width", "equal-probability")
INSTANCES = range(10)


def scan(batch: Batch) -> float:
    """Try every window, narrowest first, until an integer program finds a plan in one."""
    groups = np.array(list(np.ndindex(*map(len, batch.counts))))
    lower, upper = batch.limits_of(groups)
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


def large(rule: str, parts: int) -> tuple[float, list[float]]:
    """The longest time, and each plan's gap as a share of its bound."""
    times, gaps = [], []
    for seed in INSTANCES[:3]:
        batch = synthetic(12, 12, rule, parts, seed)
        batch = batch.with_counts(batch.counts)
        times.append(seconds(partial(match, "exact", batch)))
        plan = match("exact", batch)
        gaps.append(plan.guaranteed_range(batch) / plan.lower_bound - 1)
    return max(times), gaps


def measure() -> Iterator[Figure]:
    batch = case_2()
    assert scan(batch) == match("exact", batch).guaranteed_range(batch)
    # It is solved many times a turn, so that a busy spell weighs on both sides alike.
    repeated, theirs = median_seconds(
        lambda: [match("exact", batch) for _ in range(50)], partial(scan, batch), rounds=15
    )
    ours = repeated / 50
    detail = f"{ours * 1000:.0f} ms against {theirs:.1f} s"
    yield Figure("case 2, times faster than a scan", theirs / ours, "×", at_least=50, detail=detail)

    for (components, target), rule in product([(4, 0.2), (5, 2)], RULES):
        batches = [synthetic(components, 6, rule, 1000, seed) for seed in INSTANCES]
        proven = sum(match("exact", own).proven_optimal for own in batches)
        times = median_seconds(*(partial(match, "exact", own) for own in batches), rounds=3)
        detail = f"median {statistics.median(times):.2g} s; {proven} of {len(batches)} proven"
        what = f"{components} × 6, {rule}, the slowest"
        yield Figure(what, max(times), "s", at_most=target, detail=detail)

    for rule, parts in product(RULES, (1000, 1_000_000)):
        (slowest, gaps), memory = in_new_process(large, rule, parts)
        detail = f"{min(gaps):.1%} to {max(gaps):.1%} above the bound"
        what = f"12 × 12, {rule}, {parts:,} parts"
        yield Figure(what, slowest, "s", at_most=2, detail=detail)
        if parts == 1000:
            yield Figure(f"{what}, peak memory", memory, "MB", at_most=500)

    for method in ("exact", "multistage-ga"):
        larger = batch.with_counts([held * 1000 for held in batch.counts])
        few, many = median_seconds(*(partial(match, method, own) for own in (batch, larger)))
        yield Figure(f"{method}, case 2 with 1,000 times the parts", many / few, "×", at_most=1.2)

    measured = synthetic(3, 6, "equal-width", 100_000, 0)
    (time,) = median_seconds(partial(match, "part-by-part", measured))
    yield Figure("part-by-part, 3 × 100,000 parts", time, "s", at_most=2)
