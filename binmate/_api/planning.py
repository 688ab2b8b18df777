"""`plan`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from analysis.results.planned import PlanResult
from analysis.study.stock_plan import plan_and_store
from binmate._api.loading import FilePath, Settings, load_with, optional_path
from simulator.errors import InputError, suggest
from simulator.scenario import keys
from simulator.scenario.schema import Scenario


def plan(
    scenario: Scenario | FilePath,
    *,
    stock: Mapping[str, FilePath | Sequence[FilePath]] | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    out: FilePath | None = None,
    report: bool = True,
    xlsx: bool | None = None,
) -> PlanResult:
    """Match the parts that are in stock now.

    `stock` swaps in today's file for a component; or several files, oldest first. `xlsx` says
    whether to write the workbook too; by default it is written for up to 20,000 parts a component.
    """
    loaded = load_with(scenario, settings, seed, None)
    changes: dict[str, Any] = {"compare": None}
    for name, files in (stock or {}).items():
        if name not in loaded.machined:
            raise InputError(
                f'stock: no machined component is named "{name}". {suggest(name, loaded.machined)}'
            )
        listed = [files] if isinstance(files, str | os.PathLike) else files
        changes[f"components.{keys.quote(name)}.stock.file"] = [Path(f).absolute() for f in listed]
    return plan_and_store(loaded.with_settings(changes), optional_path(out), xlsx, report)
