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
        "piles up stock": design.piles_up,
    }
    return [fault for fault, has in found.items() if has]


def shared_faults(of_designs: Sequence[Sequence[Fault]]) -> list[Fault]:
    """Those that every design has. They put no design behind another."""
    return [fault for fault in of_designs[0] if all(fault in own for own in of_designs)]


def judge(design: Design, requirements: Sequence[Requirement]) -> Verdict:
    """Whether a design meets all the requirements.

    Stock that still grows when the run ends is under no bound that the run could show, and parts
    that are never built in are surplus, whatever has been counted so far.
    """

    def verdict(need: Requirement) -> Verdict:
        growing = need.metric in GROWING and bool(piles(design))
        stranded = need.metric == "surplus" and design.strands_parts
        if need.at_most and (growing or stranded):
            return "missed"
        return need.judge(design.estimate(need.metric))

    return overall([verdict(need) for need in requirements])
