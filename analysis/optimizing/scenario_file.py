"""`optimized.toml`: the design to use, as a scenario that runs from where it lies."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import tomli_w

from analysis.plain_text import printable, short_lists
from analysis.storage.files import relative_path
from simulator.outcomes.records import Outline
from simulator.scenario.schema import Scenario
from simulator.scenario.to_product import data_path, key_of


def outdated_stock(scenario: Scenario, before: Outline, after: Outline) -> list[str]:
    """The keys of stock that was counted in bins that the new design no longer has."""
    return [
        key_of(name, "stock")
        for name, own in scenario.machined.items()
        if own.stock and own.stock.counts and name in before.components
        if any(before.edges.get(f) != after.edges[f] for f in after.components[name].features)
    ]


def scenario_text(scenario: Scenario, folder: Path, remarks: Sequence[str]) -> str:
    data = scenario.to_dict()
    _repoint(data, scenario, folder)
    lines = [" ".join(printable(own).split()) for own in remarks]
    return "".join(f"# {line}\n" for line in lines) + short_lists(tomli_w.dumps(data))


def _repoint(table: Any, scenario: Scenario, folder: Path, key: str = "") -> None:
    """Give every data file's path as seen from the folder."""

    def moved(file: str) -> str:
        path = data_path(scenario, file).resolve()
        return path.as_posix() if Path(file).is_absolute() else relative_path(path, folder)

    if isinstance(table, list):
        for inner in table:
            _repoint(inner, scenario, folder)
    elif isinstance(table, dict) and key != "where":
        for name, inner in table.items():
            if name == "file" and isinstance(inner, str | list):
                table[name] = moved(inner) if isinstance(inner, str) else [*map(moved, inner)]
            else:
                _repoint(inner, scenario, folder, name)
