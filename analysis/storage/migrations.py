"""Records of format version 1, in the shape of today's. The files themselves are left as they are.

Format 1 knew one fit, and components of one size of which an assembly took one each.
"""

from typing import Any

from simulator.product.fit import ONLY_FIT

Data = dict[str, Any]


def manifest(old: Data) -> Data:
    designs = [design | {"outline": _outline(design["outline"])} for design in old["designs"]]
    return old | {"designs": designs}


def outcome(old: Data, yardstick: float, binned: bool) -> Data:
    detail, snapshot = old["detail"], old["detail"].get("snapshot")
    reached = old["metrics"].get("guaranteed_range" if binned else "range")
    return {
        "metrics": old["metrics"] | {"worst_share": _share(reached, yardstick)},
        "detail": detail
        | {
            "spreads": _spreads(detail),
            "grade_use": [detail.get("grade_use")],
            "snapshot": snapshot and snapshot | {"groups": [*map(_group, snapshot["groups"])]},
        },
    }


def plan(old: Data, yardstick: float, binned: bool) -> Data:
    groups, metrics = old["groups"], dict(old["metrics"])
    if binned and groups:
        width = max(own["upper"] for own in groups) - min(own["lower"] for own in groups)
        metrics["guaranteed_range"] = round(width, 11)
    metrics["worst_share"] = _share(
        metrics.get("guaranteed_range" if binned else "range"), yardstick
    )
    return old | {
        "groups": [*map(_group, groups)],
        "share_bound": _share(old["lower_bound"], yardstick),
        "metrics": metrics,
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


def _share(length: float | None, yardstick: float) -> float | None:
    return None if length is None else length / yardstick
