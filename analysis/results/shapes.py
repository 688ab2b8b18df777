"""Groups and grades as JSON gives them, for runs and plans alike."""

from collections.abc import Sequence
from typing import Any

from simulator.outcomes.records import FitOutline, GroupRecord, Outline


def group_dict(outline: Outline, group: GroupRecord) -> dict[str, Any]:
    """It has a `stage` and a `grade` where they apply, and `fits` if there are several."""
    fits = {
        fit.name: {"lower": lower, "upper": upper} | _if_any("grade", grade)
        for fit, lower, upper, grade in zip(
            outline.fits, group.lower, group.upper, group.grade, strict=True
        )
    }
    limits = {"lower": None, "upper": None, "fits": fits}
    return {
        "bins": dict(zip(outline.dimensions, group.bins, strict=True)),
        "count": group.count,
        **_if_any("stage", group.stage),
        **(limits if len(fits) > 1 else fits[outline.fits[0].name]),
    }


def fit_dict(fit: FitOutline) -> dict[str, Any]:
    """What the scenario alone says of a fit."""
    return {
        "limits": fit.limits and list(fit.limits),
        "target": fit.target,
        "worst_case_range": fit.worst_case_range,
    }


def grades_dict(fit: FitOutline, demand: Sequence[float]) -> dict[str, Any]:
    grades = fit.grades
    assert grades is not None
    chart = [
        cell.model_dump() | {"bins": dict(zip(fit.terms, cell.bins, strict=True))}
        for cell in grades.chart or ()
    ]
    return {
        "component": grades.name,
        "unused": [size for size, n in zip(grades.sizes, demand, strict=False) if n == 0],
        "chart": chart or None,
    }


def of_the_only_fit(fits: dict[str, dict[str, Any]], keys: Sequence[str]) -> dict[str, Any]:
    """These keys as they stand at the top: the fit's own values, or null if there are several."""
    first, *others = fits.values()
    return {key: None if others else first[key] for key in keys}


def _if_any(key: str, value: float | None) -> dict[str, Any]:
    return {} if value is None else {key: value}
