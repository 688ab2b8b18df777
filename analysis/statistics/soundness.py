"""Designs that no plant could run, however good their figures look."""

from collections.abc import Sequence
from typing import Literal

from analysis.statistics.design_sample import Design
from analysis.statistics.selection import Requirement, Verdict, overall
from analysis.statistics.steadiness import GROWING, piles

# In the words of a sentence: "design 3 builds nothing".
Fault = Literal["builds nothing", "jams for good", "piles up stock"]


def faults(design: Design) -> list[Fault]:
    """What makes a design unsound, the worst first; empty if it is sound."""
    found: dict[Fault, bool] = {
        "builds nothing": design.mean("assemblies") == 0,
        "jams for good": bool(design.stops),
        "piles up stock": any(not pile.bounded for pile in piles(design)),
    }
    return [fault for fault, has in found.items() if has]


def shared_faults(of_designs: Sequence[Sequence[Fault]]) -> list[Fault]:
    """Those that every design has. They put no design behind another."""
    return [fault for fault in of_designs[0] if all(fault in own for own in of_designs)]


def judge(design: Design, requirements: Sequence[Requirement]) -> Verdict:
    """Whether a design meets all the requirements.

    Stock that grows passes any bound in the end, and parts that are never built in are surplus,
    whatever the run has counted so far.
    """
    found = faults(design) if requirements else []
    endless = set(GROWING) if "piles up stock" in found else set()
    wasteful = bool(endless) or "builds nothing" in found

    def hopeless(need: Requirement) -> bool:
        if need.metric == "zero_surplus":
            return wasteful and not need.at_most
        return need.at_most and (need.metric in endless or (wasteful and need.metric == "surplus"))

    return overall(
        [
            "missed" if hopeless(need) else need.judge(design.estimate(need.metric))
            for need in requirements
        ]
    )
