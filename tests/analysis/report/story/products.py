"""Small random products, with a line or a stock, that between them draw out every sentence."""

import numpy as np
import pandas as pd

import binmate
from tests.support import exponential, normal

# Each is its components, with their features and number in an assembly; and the terms of its fits.
_SHAPES = [
    ({"a": ("", 1), "b": ("", 1)}, [{"a": 1, "b": -1}]),
    ({"a": ("", 1), "b": ("", 1)}, [{"a": 1, "b": -1}]),
    ({"a": ("xy", 1), "b": ("xy", 1)}, [{"a.x": 1, "b.x": -1}, {"a.y": 1, "b.y": -1}]),
    ({"a": ("xy", 1), "b": ("", 2)}, [{"a.x": 1, "b.1": -1}, {"a.y": 1, "b.2": -1}]),
]
_NEEDS_NO_LIMITS = ("exact", "one-pass-ga", "multistage-ga", "single-stage-ga", "part-by-part")


def random_line(rng, method):
    tables = _product(rng, method)
    for name in "ab":
        own = tables["components"][name]
        own["cycle_time"] = rng.choice([1, 2, 2, exponential(2)])
        own["machines"] = own["per_assembly"]
        own["bin_capacity"] = rng.choice([None, None, 4])
    tables["matching"] |= {
        "batch_size": rng.choice([5, 20, 20, 120]),
        "max_wait": rng.choice([None, None, 10]),
        "on_deadlock": rng.choice(["purge", "stop"]),
    }
    timed = {"duration": 200, "warmup": rng.choice([0, 50])}
    return binmate.Scenario(
        **tables,
        assembly={"cycle_time": rng.choice([0, 0, 3])},
        costs=rng.choice([None, {"surplus": 1, "holding_per_hour": 1}]),
        run=rng.choice([timed, timed, {"quantity": 40}]),
    )


def random_stock(rng, method):
    """Its files are written into the current folder."""
    tables, draws = _product(rng, method), np.random.default_rng(rng.getrandbits(32))
    measured, bins = method == "part-by-part" or rng.random() < 0.5, tables["binning"]["bins"]
    for name in "ab":
        own = tables["components"][name]
        features = list(own.get("features", ["size"]))
        parts = rng.choice([30, 30, 45]) * own["per_assembly"]
        sizes = draws.normal(rng.choice([0, 0.7]), 1, (parts, len(features))).round(2)
        pd.DataFrame(sizes, columns=features).to_csv(f"{name}.csv", index=False)
        counts = np.histogramdd(sizes, bins, [(-2, 2)] * len(features))[0].astype(int)
        own["stock"] = {"file": f"{name}.csv"} if measured else {"counts": counts.tolist()}
    return binmate.Scenario(**tables)


def _product(rng, method):
    shapes, terms = rng.choice(_SHAPES)
    gauge, parts = rng.choice([None, None, {"sd": 0.3}]), {}
    for name, (features, each) in shapes.items():
        size = {"tolerance": [-2, 2], "size": normal(rng.choice([0, 0, 1]), 1), "gauge": gauge}
        parts[name] = {"features": dict.fromkeys(features, size)} if features else size
        parts[name]["per_assembly"] = each
    free = method in _NEEDS_NO_LIMITS and rng.random() < 0.25
    fits = {
        f"fit{f}": {"terms": dict(own), "target": 0}
        | ({} if free else {"limits": rng.choice([[-1.5, 1.5], [-2, 2]])})
        for f, own in enumerate(terms)
    }
    if rng.random() < 0.25:
        parts["shim"] = {
            "grades": [-0.5, 0, 9],
            "tolerance": [-0.1, 0.1],
            "per_assembly": len(fits),
        }
        for position, fit in enumerate(fits.values(), 1):
            fit["terms"][f"shim.{position}"] = 1
    matching = {
        "method": method,
        "ga": {"population": 6, "patience": 3},
        "allow_surplus": rng.choice([0, 0, 0.2]),
        "pool": rng.choice([2, 7]),
        "on_miss": rng.choice(["build", "skip", "purge"]),
    }
    return {
        "unit": "um",
        "components": parts,
        "fits": fits,
        "binning": {"bins": rng.choice([3, 4])},
        "matching": matching,
    }
