"""`run`, `compare` and `event_log`."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from analysis.results.simulated import CompareResult, RunResult, SimulatedResult
from analysis.storage.claims import claimed
from analysis.storage.files import write_atomically, writing
from analysis.storage.manifest import new_manifest
from analysis.storage.spreadsheets import write_csv
from analysis.study.combinations import prepare
from analysis.study.running import Study, entries_of, warn_if_slow
from binmate._api.loading import FilePath, Settings, load_with, optional_path
from simulator.deferred import Deferred
from simulator.errors import InputError, RunError
from simulator.line import simulate
from simulator.line.build import LineBuilder
from simulator.scenario import keys
from simulator.scenario.schema import Scenario

if TYPE_CHECKING:
    import pandas as pd
else:
    pd = Deferred("pandas")

Progress = Callable[[int, int], None]

_Simulated = TypeVar("_Simulated", bound=SimulatedResult)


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
    loaded = load_with(scenario, settings, seed, replications).with_settings({"compare": None})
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
    loaded = load_with(scenario, settings, seed, replications)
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


def event_log(
    scenario: Scenario | FilePath,
    replication: int = 1,
    *,
    settings: Settings | None = None,
    seed: int | None = None,
    out: FilePath | None = None,
) -> "pd.DataFrame":
    """What happens to every part in one replication of `run`: a row per event.

    With `out`, it is also written to events.csv in that folder.
    """
    if not isinstance(replication, int | np.integer) or replication < 1:
        raise InputError(
            f"Replications are numbered from 1; there is none numbered {replication!r}."
        )
    model = LineBuilder().build(load_with(scenario, settings, seed, None)).model
    table = simulate.event_log(model, int(replication))
    if out is not None:
        with writing(Path(out)), write_atomically(Path(out, "events.csv")) as path:
            write_csv(path, table)
    whole = [name for name in table if name in ("bin", "position") or name.endswith("_bin")]
    return pd.DataFrame(table).astype(dict.fromkeys(whole, "Int64"))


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
    check_jobs(jobs)
    folder = optional_path(out)
    with claimed(folder, resumable=True, resume=resume):
        designs = prepare(scenario)
        manifest = new_manifest(
            "run" if kind is RunResult else "compare", scenario, entries_of(designs)
        )
        study = Study(manifest, designs, folder, resume)
        warn_if_slow(designs)
        result = kind(study.run(jobs, scheduler, progress), study.designs, folder)
        return reported(result, report, stacklevel=4)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs must be 1 or more, not {jobs!r}. Leave it out to use all cores.")


def reported(result: _Simulated, report: bool, stacklevel: int) -> _Simulated:
    """Writes the report if there is a folder, and warns of failed replications."""
    if (folder := result.folder) is not None and report:
        try:
            result.write_report(folder)
        except RunError as error:
            raise RunError(
                f"{error} The results are kept: `binmate report {folder}` writes the report."
            ) from None
    if result.failures:
        message = f"{len(result.failures)} replication(s) failed, and are left out: see .failures"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)
    return result


def _values(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"vary: {key} needs a list of values, not {values!r}.")
    return [keys.NONE if value is None else value for value in values]
