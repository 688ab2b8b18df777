"""`plan` by reading, on two components with two features each, from their files."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import binmate
from benchmarks.harness import Figure, in_new_process, seconds

# Limits of each fit in µm, where a size has an sd of 2: a part suits thousands of mates, or few.
LIMITS = {"wide": 2.0, "tight": 0.2}


def scenario(folder: str, parts: int, limit: float, method: str) -> binmate.Scenario:
    """The sleeves are 1 µm off centre, so that many parts compete for the same mates."""
    rng, components = np.random.default_rng(0), {}
    for name, mean in (("sleeve", 1), ("spool", 0)):
        path = Path(folder, f"{name}-{parts}.csv")
        rows = np.column_stack([np.arange(parts), rng.normal(mean, 2, (parts, 2))])
        np.savetxt(path, rows, "P%d,%.3f,%.3f", header="serial,front,rear", comments="")
        features = {feature: {"tolerance": [-12, 12]} for feature in ("front", "rear")}
        components[name] = {"features": features, "stock": {"file": str(path)}}
    fits = {
        fit: {"terms": {f"sleeve.{fit}": 1, f"spool.{fit}": -1}, "limits": [-limit, limit]}
        for fit in ("front", "rear")
    }
    matching = {"method": method, "select_by": "reading"}
    return binmate.Scenario(unit="um", components=components, fits=fits, matching=matching)


def timed_plan(parts: int, limit: float, method: str = "max-yield") -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as folder:
        made, found = scenario(folder, parts, limit, method), []
        took = seconds(lambda: found.append(binmate.plan(made)))
    proof = "proven the most" if found[0].proven_optimal else "not proven"
    return took, f"{found[0].assemblies:,} assemblies, {proof}"


def measure() -> Iterator[Figure]:
    in_new_process(timed_plan, 100, 1.0)  # so that the compiled code is in its cache
    for name, limit in LIMITS.items():
        (small, detail), memory = in_new_process(timed_plan, 5_000, limit)
        yield Figure(f"max-yield, {name} limits: 5,000 parts", small, "s", at_most=5, detail=detail)
        yield Figure("  its peak memory", memory, "MB", at_most=500)
        (large, detail), memory = in_new_process(timed_plan, 50_000, limit)
        detail = f"{large:.1f} s, {memory:.0f} MB, {detail}"
        yield Figure("  50,000 parts, times as long", large / small, "×", at_most=20, detail=detail)
    (took, _), _ = in_new_process(timed_plan, 5_000, 2.0, "part-by-part")
    yield Figure("part-by-part: 5,000 parts", took, "s")
