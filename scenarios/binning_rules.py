"""Should bins be equally wide, or equally full? `python -m scenarios.binning_rules`"""

import pandas as pd

import binmate


def study(replications: int = 30) -> pd.DataFrame:
    vary = {
        "matching.method": ["exact", "same-bin"],
        "binning.rule": ["equal-width", "equal-probability", "min-variance"],
    }
    result = binmate.compare("skewed", vary, replications=replications)
    means = result.designs.set_index(list(vary))[["guaranteed_range", "range", "sd", "surplus"]]
    return means * [1000, 1000, 1000, 1]  # mm to µm


if __name__ == "__main__":
    print("Skewed bores and shafts in 6 bins, 1,000 of each. Means; lengths in µm.\n")
    print(study().round(2))
