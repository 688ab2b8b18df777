"""What does a tighter fit cost in stock and waiting? `python -m scenarios.batch_size`"""

from typing import Any

import pandas as pd

import binmate

BATCHES = {"matching.batch_size": [25, 50, 100, 200, 400, 800]}
# Each is tried on `wandering` with batches, or a pool, of 25.
REMEDIES: dict[str, dict[str, object]] = {
    "none": {},
    "24 bins, not 12": {"binning.bins": 24},
    "part-by-part": {"matching.method": "part-by-part"},
    "densest-fit": {"matching.method": "densest-fit", "matching.pool": 25},
    "steering": {"components.plunger.steer": {"rule": "centre", "gain": 0.3, "target": 15.9854}},
}


def with_wander(replications: int = 20) -> pd.DataFrame:
    """By the share that wanders: none, or what `fit` finds."""
    vary: dict[str, list[Any]] = {"components.plunger.wander.share": [0, 0.65], **BATCHES}
    designs = binmate.compare("wandering", vary, replications=replications).designs
    return _figures(designs.set_index(list(vary)), to_um=1000)


def with_wear(replications: int = 20) -> pd.DataFrame:
    designs = binmate.compare("tool-wear", BATCHES, replications=replications).designs
    return _figures(designs.set_index(list(BATCHES)), to_um=1)


def remedies(replications: int = 20) -> pd.DataFrame:
    means = {}
    for name, settings in REMEDIES.items():
        scenario = binmate.load("wandering", {"matching.batch_size": 25, **settings})
        means[name] = binmate.run(scenario, replications=replications).summary["mean"]
    return _figures(pd.DataFrame(means).T, to_um=1000)


def _figures(means: pd.DataFrame, to_um: float) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "sd": means["sd"] * to_um,
            "rejects": (1 - means["yield"]) * 100,
            "wip": means["wip"],
            "flow_time": means["flow_time"] / 60,
        }
    )


if __name__ == "__main__":
    print("Means; sd in µm, rejects in %, flow time in minutes.")
    for title, study in (
        ("Sizes that wander", with_wander),
        ("The same in batches of 25, with a remedy", remedies),
        ("A tool that lasts 400 parts", with_wear),
    ):
        print(f"\n{title}\n{study().round(3).to_string()}")
