"""What does a second fit cost in range, batch size and bins? `python -m scenarios.second_fit`"""

from typing import Any

import pandas as pd

import binmate

# The bundled spool, and the same without its rear land.
PRODUCTS: dict[str, dict[str, Any]] = {
    "one fit": {
        "fits.rear": None,
        **{
            f"components.{name}.{key}": None
            for name in ("sleeve", "spool")
            for key in ("features.rear", "correlation", "stock")
        },
    },
    "two fits": {},
}


def one_batch(method: str, size: int, bins: int, replications: int) -> dict[str, float]:
    """For each product, the mean range of its wider fit in µm, or the % that same-bin leaves."""
    found = {}
    for product, changes in PRODUCTS.items():
        settings = {"matching.method": method, "binning.bins": bins}
        settings |= {"matching.batch_size": size, "run.quantity": size}
        result = binmate.run("spool", settings=settings | changes, replications=replications)
        means = result.summary["mean"]
        unbuilt = 100 * (1 - means["assemblies"] / size)
        # Both fits have limits 8 µm wide.
        found[product] = unbuilt if method == "same-bin" else 8 * means["worst_share"]
    return found


def table(rows: dict[int, tuple[int, int]], methods: list[str], replications: int) -> pd.DataFrame:
    """`rows` gives each row's batch size and bins."""
    columns = {
        method: pd.DataFrame(
            {row: one_batch(method, *own, replications) for row, own in rows.items()}
        )
        for method in methods
    }
    return pd.concat(columns).T


def by_batch_size(
    sizes: tuple[int, ...] = (25, 100, 400, 1600), replications: int = 20
) -> pd.DataFrame:
    rows = {size: (size, 6) for size in sizes}
    return table(rows, ["exact", "part-by-part", "same-bin"], replications)


def by_bins(counts: tuple[int, ...] = (2, 4, 6, 8, 12), replications: int = 20) -> pd.DataFrame:
    return table({bins: (400, bins) for bins in counts}, ["exact", "same-bin"], replications)


if __name__ == "__main__":
    print("Means. exact: guaranteed range, and part-by-part: range by the readings, in µm, of the")
    print("wider fit. same-bin: % of a batch without a mate.\n\nBy batch size, with 6 bins:")
    print(by_batch_size().round(1).to_string())
    print("\nBy bins a feature, in batches of 400:")
    print(by_bins().round(1).to_string())
