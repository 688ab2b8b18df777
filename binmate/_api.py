"""The public functions. Each does what the command of the same name does."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from analysis.folder.files import ensure_free, writing
from analysis.planning import plan_and_store
from analysis.results.fitted import FitResult, fit_file, fit_values
from analysis.results.planned import PlanResult
from analysis.results.reading import read_folder
from analysis.results.simulated import CompareResult, RunResult
from analysis.spreadsheets import write_csv
from analysis.study import Study
from binmate._bundled import bundled
from simulator.errors import InputError, suggest
from simulator.line import simulate
from simulator.line.build import LineBuilder
from simulator.scenario import keys
from simulator.scenario.loading import load_file
from simulator.scenario.schema import Scenario

FilePath = str | os.PathLike[str]
Settings = Mapping[str, Any]
Progress = Callable[[int, int], None]
_Simulated = TypeVar("_Simulated", RunResult, CompareResult)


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


def run(
    scenario: Scenario | FilePath,
    *,
    settings: Settings | None = None,
    seed: int | None = None,
    replications: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> RunResult:
    """Simulate the line over replications.

    Nothing is written unless `out` names a folder. `jobs` is the number of processes (default: all
    cores), and `scheduler` the address of a Dask cluster to use instead. `progress` is called with
    the replications done and wanted.
    """
    loaded = _load(scenario, settings, seed, replications).with_settings({"compare": None})
    return _simulate(RunResult, loaded, jobs, scheduler, out, resume, report, progress)


def compare(
    scenario: Scenario | FilePath,
    vary: Mapping[str, Iterable[Any]] | None = None,
    *,
    best: str | None = None,
    require: str | Sequence[str] | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    replications: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    resume: bool = False,
    report: bool = True,
    progress: Progress | None = None,
) -> CompareResult:
    """Simulate every combination of the values in `vary`, all on the same parts.

    `best` names the metric to pick by, and `require` gives bounds such as "yield >= 0.999". Without
    `vary`, the study is the scenario's own `[compare]` table. The rest is as for `run`.
    """
    loaded = _load(scenario, settings, seed, replications)
    study = loaded.to_dict().get("compare", {})
    if vary:
        study = {"vary": {key: _values(key, values) for key, values in vary.items()}}
    study |= {
        key: value for key, value in (("best", best), ("require", require)) if value is not None
    }
    if not study.get("vary"):
        raise InputError(
            f"{loaded.label}: nothing to compare. Give --vary KEY=A,B,C, such as "
            "--vary binning.bins=4,6,8, or a [compare] table in the scenario."
        )
    loaded = loaded.with_settings({"compare": study})
    return _simulate(CompareResult, loaded, jobs, scheduler, out, resume, report, progress)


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
    loaded = _load(scenario, settings, seed, None)
    changes: dict[str, Any] = {"compare": None}
    for name, files in (stock or {}).items():
        if name not in loaded.machined:
            raise InputError(
                f'stock: no machined component is named "{name}". {suggest(name, loaded.machined)}'
            )
        listed = [files] if isinstance(files, str | os.PathLike) else files
        changes[f"components.{keys.quote(name)}.stock.file"] = [Path(f).absolute() for f in listed]
    result = plan_and_store(loaded.with_settings(changes), _path(out), xlsx)
    if out is not None and report:
        result.write_report(Path(out))
    return result


def fit(
    data: FilePath | Iterable[float],
    *,
    column: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    limits: Sequence[float] | None = None,
    out: FilePath | None = None,
) -> FitResult:
    """Describe the measurements in a file, or in a sequence, and find a distribution for them.

    With `unit`, readings whose file states another unit are converted to it. One of the two
    `limits` may be infinite. `out` is a folder for the figure.
    """
    if out is not None:
        ensure_free(Path(out))
    pair = _limits(limits)
    if isinstance(data, str | os.PathLike):
        result = fit_file(Path(data), column, sheet, unit, pair)
    else:
        try:
            values = np.fromiter(data, float)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"fit takes a file's path or a sequence of numbers: {error}."
            ) from None
        result = fit_values(values, column, unit, pair)
    if out is not None:
        result.save_figure(Path(out))
    return result


def event_log(
    scenario: Scenario | FilePath,
    replication: int = 1,
    *,
    settings: Settings | None = None,
    seed: int | None = None,
    out: FilePath | None = None,
) -> pd.DataFrame:
    """What happens to every part in one replication of `run`: a row per event.

    With `out`, it is also written to events.csv in that folder.
    """
    if not isinstance(replication, int | np.integer) or replication < 1:
        raise InputError(
            f"Replications are numbered from 1; there is none numbered {replication!r}."
        )
    model = LineBuilder().build(_load(scenario, settings, seed, None)).model
    table = simulate.event_log(model, int(replication))
    if out is not None:
        with writing(Path(out)):
            Path(out).mkdir(parents=True, exist_ok=True)
            write_csv(Path(out, "events.csv"), table)
    return pd.DataFrame(table).astype({"bin": "Int64"})


def read_results(folder: FilePath) -> RunResult | CompareResult | PlanResult:
    """Open a result folder of this or any earlier version."""
    return read_folder(Path(folder))


def report(folder: FilePath) -> Path:
    """Rebuild a result folder's report and figures, without simulating."""
    return read_results(folder).write_report(Path(folder))


def _load(
    scenario: Scenario | FilePath,
    settings: Settings | None,
    seed: int | None,
    replications: int | None,
) -> Scenario:
    shortcuts = {"run.seed": seed, "run.replications": replications}
    return load(
        scenario, {**(settings or {}), **{k: v for k, v in shortcuts.items() if v is not None}}
    )


def _simulate(
    kind: type[_Simulated],
    scenario: Scenario,
    jobs: int | None,
    scheduler: str | None,
    out: FilePath | None,
    resume: bool,
    report: bool,
    progress: Progress | None,
) -> _Simulated:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs must be 1 or more, not {jobs!r}. Leave it out to use all cores.")
    folder = _path(out)
    study = Study("run" if kind is RunResult else "compare", scenario, folder, resume)
    result = kind(study.run(jobs, scheduler, progress), study.designs, folder)
    if folder is not None and report:
        result.write_report(folder)
    if result.failures:
        message = f"{len(result.failures)} replication(s) failed, and are left out: see .failures"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return result


def _path(path: FilePath | None) -> Path | None:
    return None if path is None else Path(path)


def _values(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"vary: {key} needs a list of values, not {values!r}.")
    return [keys.NONE if value is None else value for value in values]


def _limits(limits: Sequence[float] | None) -> tuple[float, float] | None:
    if limits is None:
        return None
    if len(limits) != 2 or not limits[0] < limits[1] or all(map(math.isinf, limits)):
        raise InputError(
            f"limits must be a lower and then a higher number, at most one of them infinite, "
            f"not {' '.join(map(str, limits))}."
        )
    return float(limits[0]), float(limits[1])
