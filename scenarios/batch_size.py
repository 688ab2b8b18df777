"""What does a tighter fit cost in stock and waiting? `python -m scenarios.batch_size`"""

import pandas as pd

import binmate


def study(replications: int = 20) -> pd.DataFrame:
    vary = {"matching.batch_size": [25, 50, 100, 200, 400, 800]}
    result = binmate.compare("tool-wear", vary, replications=replications)
    means = result.designs.set_index(list(vary))[["sd", "yield", "wip", "flow_time"]]
    return means * [1, 100, 1, 1 / 60]  # a share to a percentage, and seconds to minutes


if __name__ == "__main__":
    print("A tool that lasts 400 parts. Means; sd in µm, yield in %, flow time in minutes.\n")
    print(study().round(2))
