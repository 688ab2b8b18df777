"""How the figures of a comparison name and mark its designs."""

from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes

from analysis.report.figures.canvas import BLUE, INK, MUTED
from analysis.report.formatting import setting_value, short_keys
from analysis.statistics.comparison import Comparison

Points = dict[int, tuple[float, float]]  # by design

_LOOKS: dict[str, dict[str, Any]] = {
    "Not sound": {"marker": "v", "facecolor": "white", "edgecolor": MUTED},
    "Misses a requirement": {"marker": "x", "color": MUTED},
    "Other designs": {"facecolor": "white", "edgecolor": INK},
    "Best": {"marker": "D", "color": BLUE},
}


def brief_settings(settings: Mapping[str, Any]) -> str:
    """Such as "exact, bins 6, shaft centre 0.3". What is switched off goes without saying."""
    keys = short_keys(settings)
    said = [_brief(keys[key], value) for key, value in settings.items() if value != "none"]
    return ", ".join(said or (f"no {key}" for key in keys.values()))


def _brief(key: str, value: Any) -> str:
    """A word speaks for itself, and so does a table whose first value is one, as a rule's is."""
    if isinstance(value, str):
        return value
    if isinstance(value, dict) and isinstance(next(iter(value.values()), None), str):
        return " ".join([key.rsplit(".", 1)[0], *map(setting_value, value.values())])
    return f"{key} {setting_value(value)}"


def mark_designs(axes: Axes, comparison: Comparison, points: Points) -> None:
    def kind(d: int) -> str:
        if not comparison.eligible[d]:
            return "Not sound"
        if comparison.verdicts[d] == "missed":
            return "Misses a requirement"
        return "Best" if d in comparison.best else "Other designs"

    kinds = {d: kind(d) for d in points}
    plain = set(kinds.values()) == {"Other designs"}
    for name, look in _LOOKS.items():
        if own := [points[d] for d in points if kinds[d] == name]:
            xs, ys = np.transpose(own)
            axes.scatter(xs, ys, s=30, label=None if plain else name, zorder=3, **cast(Any, look))
