"""Where do batches, a pool, feedback and grinding to suit lose? `python -m scenarios.policies`"""

from typing import Any

import pandas as pd

import binmate

Settings = dict[str, Any]

_AS_THEY_COME: Settings = {"matching.method": "fifo", "matching.batch_size": 1}
_FEEDBACK: Settings = {
    f"components.{name}.steer": {"rule": "centre", "gain": 0.3} for name in ("hole", "shaft")
}
POLICIES: dict[str, Settings] = {
    "as they come": _AS_THEY_COME,
    "batches of 60": {"matching.method": "part-by-part"},
    "batches of 600": {"matching.method": "part-by-part", "matching.batch_size": 600},
    "a pool of 30": {},
    "feedback": _AS_THEY_COME | _FEEDBACK,
    "feedback and a pool": _FEEDBACK,
    "to suit": {"components.shaft.steer": {"rule": "to-suit"}},
}
PROCESSES: dict[str, Settings] = {
    "both wander": {},
    "neither wanders": {"components.hole.wander": None, "components.shaft.wander": None},
    "the lead wanders slowly": {
        "components.hole.wander": {"share": 0.9, "parts": 300},
        "components.shaft.wander": None,
    },
    "a precise grinder": {"components.shaft.size.sd": 1},
}


def study(replications: int = 20) -> pd.DataFrame:
    """By process and policy: the rejects in per cent with their interval, and the stock."""
    rows = {}
    for process, given in PROCESSES.items():
        for policy, chosen in POLICIES.items():
            found = binmate.run("policies", settings=given | chosen, replications=replications)
            good, stock = found.summary.loc["yield"], found.summary.loc["wip"]
            rows[process, policy] = {
                "rejects": 100 * (1 - good["mean"]),
                "±": 50 * (good["high"] - good["low"]),
                "stock": stock["mean"],
            }
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    print("Holes and shafts with an sd of 3 µm, and limits of ±3 µm. Rejects are in per cent.\n")
    print(study().round(2))
