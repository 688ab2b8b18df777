"""A synthetic twin-cylinder engine with stock: features, positions and graded parts in small."""

import numpy as np
import pandas as pd

import binmate


def twin(blocks=20, pistons=46):
    """It writes block.csv and piston.csv. Every size has three bins, from 0 to 12 µm."""
    rng, components = np.random.default_rng(0), {}
    for name, parts, features in (
        ("block", blocks, ["left", "right"]),
        ("piston", pistons, ["skirt", "groove"]),
    ):
        sizes = rng.normal(6, 2.5, (parts, 2)).clip(0, 12).round(1)
        sizes[2, 1] = 12.5  # scrap
        ids = pd.Index([f"{name[0]}{n}" for n in range(parts)], name="id")
        pd.DataFrame(sizes, ids, features).to_csv(f"{name}.csv")
        tables = {feature: {"tolerance": [0, 12]} for feature in features}
        components[name] = {"features": tables, "stock": {"file": f"{name}.csv"}}
    components["piston"]["per_assembly"] = 2
    components["ring"] = {"grades": [2, 6, 10], "tolerance": [0, 0], "per_assembly": 2}
    terms = {
        "left": {"block.left": 1, "piston.1.skirt": -1},
        "right": {"block.right": 1, "piston.2.skirt": -1},
        "play2": {"piston.2.groove": 1, "ring.2": -1},
        "play1": {"piston.1.groove": 1, "ring.1": -1},
    }
    fits = {name: {"terms": own, "limits": [-4, 4]} for name, own in terms.items()}
    return binmate.Scenario(
        unit="um",
        components=components,
        fits=fits,
        binning={"bins": 3},
        matching={"method": "exact"},
    )
