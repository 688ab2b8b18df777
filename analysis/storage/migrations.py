"""Records of format version 1, in the shape of today's. The files themselves are left as they are.

Format 1 knew one fit, and components of one size of which an assembly took one each.
"""

from typing import Any

from simulator.outcomes.records import Outline
from simulator.product.fit import ONLY_FIT

Data = dict[str, Any]


def manifest(old: Data) -> Data:
    designs = [design | {"outline": _outline(design["outline"])} for design in old["designs"]]
    return old | {"designs": designs, "rules": 1}


def outcome(old: Data, outline: Outline) -> Data:
    detail, snapshot = old["detail"], old["detail"].get("snapshot")
    return {
        "metrics": _metrics(old["metrics"], outline),
        "detail": detail
        | {
            "spreads": _spreads(detail),
            "grade_use": [detail.get("grade_use")],
            "snapshot": snapshot and snapshot | {"groups": [*map(_group, snapshot["groups"])]},
        },
    }


def plan(old: Data, outline: Outline) -> Data:
    groups, metrics = old["groups"], dict(old["metrics"])
    if outline.binned and groups:
        width = max(own["upper"] for own in groups) - min(own["lower"] for own in groups)
        metrics["guaranteed_range"] = round(width, 11)
    return old | {
        "groups": [*map(_group, groups)],
        "share_bound": _share(old["lower_bound"], outline),
        "metrics": _metrics(metrics, outline),
        "spreads": old["stackups"] and _spreads(old),
        "grade_demand": [old["grade_demand"]],
    }


def _outline(old: Data) -> Data:
    names, limits = list(old["edges"]), old["limits"]
    two_sided = limits is not None and None not in limits
    fit = {key: old[key] for key in ("limits", "target", "worst_case_range", "grades")} | {
        "name": ONLY_FIT,
        "terms": names,
        "yardstick": limits[1] - limits[0] if two_sided else old["worst_case_range"],
    }
    return old | {
        "components": {name: {"features": [name], "per_assembly": 1} for name in names},
        "dimensions": {name: name for name in names},
        "fits": [fit],
    }


def _group(old: Data) -> Data:
    return old | {key: [old.get(key)] for key in ("lower", "upper", "grade")}


def _spreads(old: Data) -> list[Data]:
    return [{key: old[key] for key in ("stackups", "interchangeable")}]


def _metrics(old: Data, outline: Outline) -> Data:
    reached = old.get("guaranteed_range" if outline.binned else "range")
    return old | {"worst_share": _share(reached, outline)}


def _share(length: float | None, outline: Outline) -> float | None:
    return None if length is None else length / outline.fits[0].yardstick
