"""What `optimize` finds with its default budget on two cores, and how long that takes."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import binmate
from benchmarks.harness import Figure, command, seconds

SKEWED = {6: 9.7, 8: 8.9, 12: 7.4, 24: None}  # by the number of bins, the most µm
OTHERS = (("gearbox", "guaranteed_range"), ("piston-ring", "worst_share"))
EXACT: dict[str, object] = {"matching.method": "exact"}
FRESH = {"seed": 2, "replications": 1000}  # neither the search nor its verdict has seen these


def search(scenario: str, best: str, settings: dict[str, object]) -> tuple[float, float, float]:
    """The metric's mean before and after, and the seconds of the whole command."""
    flags = [f"--set={key}={value}" for key, value in settings.items()]
    with tempfile.TemporaryDirectory() as folder:
        line = "optimize", scenario, "--free=edges", f"--best={best}", "--jobs=2", "--out=found"
        took = seconds(command(folder, *line, *flags))
        before, after = (
            binmate.run(own, **FRESH).summary["mean"][best]
            for own in (binmate.load(scenario, settings), Path(folder, "found/optimized.toml"))
        )
    return before, after, took


def measure() -> Iterator[Figure]:
    for bins, most in SKEWED.items():
        before, after, took = search("skewed", "guaranteed_range", EXACT | {"binning.bins": bins})
        what, detail = f"skewed, {bins} bins", f"equal widths give {1000 * before:.2f}"
        yield Figure(f"{what}: guaranteed range", 1000 * after, "µm", at_most=most, detail=detail)
        yield Figure(f"{what}: time", took, "s", at_most=most and 60)
    for scenario, best in OTHERS:
        before, after, took = search(scenario, best, EXACT)
        detail = f"{after:.3g} against {before:.3g}, in {took:.0f} s"
        yield Figure(f"{scenario}: {best} over the start's", after / before, "×", detail=detail)
