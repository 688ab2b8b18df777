"""How far is the multistage GA from the optimum? `python -m scenarios.ga_against_optimum`"""

from typing import Any

import pandas as pd

import binmate

TOLERANCES = {"a": 12, "b": 15, "c": 18}  # the gearbox's, in µm


def size(shape: str, tolerance: float) -> dict[str, Any]:
    """A synthetic process that fills its tolerance."""
    mean, sd = tolerance / 2, tolerance / 6
    if shape == "skewed":
        return {"distribution": "skew-normal", "mean": mean, "sd": sd, "skewness": 0.8}
    if shape == "bimodal":
        mode = {"distribution": "normal", "sd": sd / 2, "weight": 1}
        return {"distribution": "mixture", "of": [mode | {"mean": mean + d} for d in (-sd, sd)]}
    return {"distribution": "normal", "mean": mean, "sd": sd}


def study(replications: int = 30) -> pd.DataFrame:
    rows = {}
    for shape in ("normal", "skewed", "bimodal"):
        result = binmate.compare(
            "gearbox",
            {"matching.method": ["exact", "multistage-ga"]},
            settings={f"components.{c}.size": size(shape, t) for c, t in TOLERANCES.items()},
            replications=replications,
        )
        excess = result.differences.loc[1, "guaranteed_range"]
        rows[shape] = [*result.designs.guaranteed_range, *excess]
    columns = ["exact", "multistage-ga", "difference", "95% from", "to"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns)


if __name__ == "__main__":
    print("Three gears in 6 bins, 1,000 of each. Mean guaranteed range in µm.\n")
    print(study().round(2))
