"""The metrics of one replication: what each measures, and which way is better."""

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Metric:
    label: str
    kind: Literal["length", "count", "share", "flag", "seconds", "number"]
    better: Literal["lower", "higher"] | None = "lower"
    signed: bool = False

    @property
    def bounds(self) -> tuple[float, float]:
        """The values that it can take."""
        return (-math.inf if self.signed else 0), (
            1 if self.kind in ("share", "flag") else math.inf
        )


METRICS = {
    "guaranteed_range": Metric("Guaranteed range", "length"),
    "range": Metric("Range of the stack-up", "length"),
    "sd": Metric("SD of the stack-up", "length"),
    "mean": Metric("Mean stack-up", "length", None, signed=True),
    "yield": Metric("Yield", "share", "higher"),
    "ppk": Metric("Ppk (overall sd)", "number", "higher", signed=True),
    "produced": Metric("Parts made", "count", None),
    "assemblies": Metric("Assemblies", "count", "higher"),
    "scrapped": Metric("Scrapped parts", "count"),
    "surplus": Metric("Surplus parts", "count"),
    "in_process": Metric("Parts in process at the end", "count"),
    "zero_surplus": Metric("Runs with no surplus", "flag", "higher"),
    "throughput": Metric("Assemblies per hour", "number", "higher"),
    "wip": Metric("Parts in the line (WIP)", "number"),
    "flow_time": Metric("Flow time", "seconds"),
    "deadlocks": Metric("Deadlocks", "count"),
    "cost_per_good": Metric("Cost per good assembly", "number"),
    "misbinned": Metric("Misbinned parts", "count"),
    "good_scrapped": Metric("Good parts scrapped", "count"),
    "bad_passed": Metric("Bad parts passed", "count"),
    "beyond_grades": Metric("Assemblies no grade can save", "count"),
    "batches": Metric("Batches matched", "count", None),
    "last_stage_share": Metric("Share matched in the exact last stage", "share", None),
    "interchangeable_range": Metric("Range if interchangeable", "length"),
    "interchangeable_sd": Metric("SD if interchangeable", "length"),
    "interchangeable_yield": Metric("Yield if interchangeable", "share", "higher"),
}
