"""How a comparison's sentences name its designs and its requirements."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from analysis.report.formatting import (
    Formats,
    capital,
    describe_settings,
    listing,
    setting_value,
    short_keys,
)
from analysis.report.story.parts import Finding
from analysis.report.story.run_tables import formats_of
from analysis.statistics.comparison import Comparison
from simulator.outcomes.metrics import metric_of, split_key
from simulator.units import SYMBOLS

_SHORT_NAME = 45  # characters
_MOST_NAMED = 3  # designs whose several settings one sentence can carry


def design_name(comparison: Comparison, index: int) -> str:
    """Such as "design 1 (method = exact)"."""
    settings = describe_settings(comparison.designs[index].settings)
    return f"design {index}" + (f" ({settings})" if settings else "")


def design_names(comparison: Comparison, indices: Sequence[int]) -> str:
    """Such as "designs 0 and 2 (bins = 4 and 8)". A long list is cut short."""
    keys = short_keys(comparison.designs[0].settings)
    if len(keys) > 1 and len(indices) > _MOST_NAMED:
        return f"designs {listing(map(str, indices), 8)}"
    if len(indices) == 1 or len(keys) != 1:
        return listing((design_name(comparison, index) for index in indices), _MOST_NAMED)
    ((key, short),) = keys.items()
    values = listing(setting_value(comparison.designs[d].settings[key]) for d in indices)
    return f"designs {listing(map(str, indices))} ({short} = {values})"


def named_once(comparison: Comparison, findings: Sequence[Finding]) -> Iterator[Finding]:
    """A design with a long name goes by its number alone, once it has been named in full."""
    named: set[int] = set()
    for finding in findings:
        text = finding.text
        for index in dict.fromkeys(map(int, re.findall(r"esign (\d+) \(", text))):
            name = design_name(comparison, index)[1:] if index < len(comparison.designs) else ""
            if len(name) > _SHORT_NAME and name in text:
                start = 0 if index in named else text.index(name) + len(name)
                text = text[:start] + text[start:].replace(name, f"esign {index}")
                named.add(index)
        yield replace(finding, text=text)


def those(comparison: Comparison, indices: Sequence[int], one: str, many: str) -> str:
    """The start of a sentence: these designs, and the verb that agrees with them."""
    return f"{capital(design_names(comparison, indices))} {one if len(indices) == 1 else many}"


def requirements(comparison: Comparison) -> str:
    unit = f" {SYMBOLS[comparison.designs[0].outline.unit]}"
    return ", ".join(
        str(need) + unit * (metric_of(need.metric).kind == "length")
        for need in comparison.requirements
    )


def leading_formats(comparison: Comparison) -> Formats:
    """Those of the leading design, for the fit that the leading metric names, if it names one."""
    design, fit = comparison.designs[comparison.ranking[0]], split_key(comparison.metric)[0]
    return formats_of(design, design.fits.index(fit) if fit in design.fits else 0)
