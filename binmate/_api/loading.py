"""`load`, and what the other functions' arguments have in common."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from binmate._bundled import bundled
from simulator.errors import InputError, suggest
from simulator.scenario.loading import load_file
from simulator.scenario.schema import Scenario

FilePath = str | os.PathLike[str]


Settings = Mapping[str, Any]


def load(scenario: Scenario | FilePath, settings: Settings | None = None) -> Scenario:
    """Read and validate a scenario file, or the bundled scenario of that name.

    `settings` changes values by dotted key, as `--set` does: `{"binning.bins": 8}`.
    """
    if isinstance(scenario, Scenario):
        return scenario.with_settings(settings) if settings else scenario
    name, known = os.fspath(scenario), bundled()
    if os.path.isfile(name):  # noqa: PTH113 - unlike Path.is_file, it never raises
        return load_file(Path(name), settings or {}, name)
    if name in known:
        return load_file(known[name], settings or {}, name)
    hint = suggest(Path(name).stem, known).replace("Choose from", "The bundled ones are")
    raise InputError(f"{name}: there is no such scenario file, nor a bundled scenario. {hint}")


def load_with(
    scenario: Scenario | FilePath,
    settings: Settings | None,
    seed: int | None,
    replications: int | None,
) -> Scenario:
    shortcuts = {"run.seed": seed, "run.replications": replications}
    return load(
        scenario, {**(settings or {}), **{k: v for k, v in shortcuts.items() if v is not None}}
    )


def optional_path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)
