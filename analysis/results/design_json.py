"""One simulated design as JSON gives it."""

from dataclasses import asdict
from typing import Any

from analysis.results.shapes import fit_dict, grades_dict, of_the_only_fit
from analysis.statistics.batching import short_batches
from analysis.statistics.comparison import Comparison
from analysis.statistics.demand import grade_demand
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate, estimate
from analysis.statistics.soundness import faults
from analysis.statistics.steadiness import GROWING, piles
from simulator.outcomes.metrics import FIT_METRICS, Metric
from simulator.outcomes.records import STATES

_TIME_SHARE = Metric("Share of time", "share")


def design_dict(design: Design, keys: list[str]) -> dict[str, Any]:
    """`keys` are those of the whole study."""
    growing, short = piles(design), short_batches(design)
    metrics = {key: design.estimate(key).to_dict() for key in keys}
    for key in GROWING if growing else ():
        metrics[key]["grows_with_run"] = True
    fits = {name: _fit_dict(design, f) for f, name in enumerate(design.fits)}
    exact = {key: design.under_exact(key) for key in design.keys}
    return {
        "method": design.outline.method,
        "replications": len(design.replications),
        "edges": design.outline.edges,
        "metrics": metrics,
        "fits": fits,
        "time_shares": {
            resource: {state: found.to_dict() for state, found in own.items()}
            for resource, own in time_shares(design).items()
        },
        **of_the_only_fit(fits, ["grades"]),
        "faults": faults(design),
        "steady": not growing if design.balances else None,
        "piles": [asdict(pile) for pile in growing],
        "short_batches": short and asdict(short),
        "under_exact": {k: own.to_dict() for k, own in exact.items() if own.mean is not None}
        or None,
    }


def compared_dict(comparison: Comparison, index: int) -> dict[str, Any]:
    """With its settings, and how it stands to design 0 and to the requirements."""
    design, keys = comparison.designs[index], comparison.keys
    return {
        "settings": design.settings,
        **design_dict(design, keys),
        "difference": {key: comparison.difference(index, key).to_dict() for key in keys},
        "requirements": comparison.verdicts[index],
    }


def time_shares(design: Design) -> dict[str, dict[str, Estimate]]:
    shares = design.time_shares()
    return {
        resource: {state: estimate(_TIME_SHARE, shares[:, r, s]) for s, state in enumerate(STATES)}
        for r, resource in enumerate(design.resources)
    }


def _fit_dict(design: Design, f: int) -> dict[str, Any]:
    fit, demand = design.outline.fits[f], grade_demand(design, f)
    grades = fit.grades and {
        **grades_dict(fit, [own.demand.mean or 0 for own in demand]),
        "service_level": fit.grades.service_level,
        "demand": [{"grade": g.grade, **g.demand.to_dict(), "stock": g.stock} for g in demand],
    }
    metrics = {metric: design.estimate(design.key(metric, f)).to_dict() for metric in FIT_METRICS}
    return {**fit_dict(fit), **metrics, "grades": grades}
