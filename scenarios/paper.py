"""The figures of Rezaei Aderiani, Wärmefjord and Söderberg (2018), beside fresh ones.

python -m scenarios.paper [--seeds N]
"""

import argparse
from typing import NamedTuple

import pandas as pd

import binmate


class Case(NamedTuple):
    """As the paper gives it (doi 10.1115/1.4039767). Ranges are in µm."""

    scenario: str
    interchangeable: float
    earlier_work: float
    multistage: float
    seconds: float


CASES = Case("shaft-hole", 30, 13, 11, 65), Case("gearbox", 45, 17.5, 14.5, 155)


def plans(case: Case, method: str, seeds: int) -> pd.DataFrame:
    """A row per seed, from 1."""
    scenario = binmate.load(case.scenario, {"matching.method": method})
    return pd.DataFrame(binmate.plan(scenario, seed=seed + 1).to_dict() for seed in range(seeds))


def spread(ranges: pd.Series) -> str:
    return f"median {ranges.median():g}, from {ranges.min():g} to {ranges.max():g}"


def describe(number: int, case: Case, seeds: int) -> str:
    multistage, one_pass = (plans(case, name, seeds) for name in ("multistage-ga", "one-pass-ga"))
    best = plans(case, "exact", 1).iloc[0]
    proof = "proven optimal" if best.proven_optimal else "not proven optimal"
    ranges = multistage.guaranteed_range
    stages = pd.DataFrame(multistage.groups[0]).groupby("stage")["count"].sum()
    surplus = sum(sum(left.values()) for left in multistage.surplus)
    rows = [
        ("guaranteed range (µm)", "paper", f"binmate, seeds 1 to {seeds}"),
        ("interchangeable", case.interchangeable, f"{best.worst_case_range:g}"),
        ("earlier work (one-pass-ga)", case.earlier_work, spread(one_pass.guaranteed_range)),
        ("multistage-ga", case.multistage, spread(ranges)),
        ("exact", "", f"{best.guaranteed_range:g} ({best.lower:g} to {best.upper:g}), {proof}"),
        ("multistage-ga, seconds", case.seconds, f"median {multistage.solve_seconds.median():.3f}"),
    ]
    tally = ", ".join(f"{n} gave {size:g}" for size, n in sorted(ranges.value_counts().items()))
    return "\n".join(
        [
            f"Case {number}: {case.scenario}",
            *(f"  {what:<28}{paper:>6}   {ours}" for what, paper, ours in rows),
            f"  Seeds of multistage-ga: {tally}.",
            f"  {(ranges <= case.multistage).sum()} of {seeds} reach the paper's figure.",
            f"  Assemblies per stage: {' '.join(map(str, stages))}. Surplus parts: {surplus}.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scenarios.paper")
    parser.add_argument("--seeds", type=int, default=50, help="how many (default: 50)")
    seeds = parser.parse_args().seeds
    if seeds < 1:
        parser.error(f"--seeds must be 1 or more, not {seeds}")
    for number, case in enumerate(CASES, 1):
        print(describe(number, case, seeds), end="\n\n")
    print("one-pass-ga is a reconstruction of the earlier work, whose figures the paper quotes.")


if __name__ == "__main__":
    main()
