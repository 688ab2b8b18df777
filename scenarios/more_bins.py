"""What does each further bin buy? `python -m scenarios.more_bins`"""

import pandas as pd

import binmate


def study(replications: int = 30) -> pd.DataFrame:
    vary = {"binning.bins": [1, 2, 3, 4, 6, 8, 12, 16, 24]}
    settings = {"matching.method": "exact"}
    result = binmate.compare("skewed", vary, settings=settings, replications=replications)
    means = result.designs.set_index(list(vary))[["guaranteed_range", "range", "sd", "yield"]]
    return means * [1000, 1000, 1000, 100]  # mm to µm, and a share to a percentage


if __name__ == "__main__":
    print("Skewed bores and shafts, matched by exact. Means; lengths in µm, yield in %.\n")
    print(study().round(2))
