"""Opening a result folder. Nothing is simulated, and the scenario's data files are not needed."""

from pathlib import Path

from analysis.results.optimized import OptimizeResult
from analysis.results.planned import PlanResult
from analysis.results.simulated import CompareResult, RunResult
from analysis.statistics.design_sample import Design
from analysis.storage import journal, plan_files
from analysis.storage.manifest import NAME, damaged, read_manifest, verify
from simulator.errors import InputError

Result = RunResult | CompareResult | OptimizeResult | PlanResult


def read_folder(folder: Path) -> Result:
    manifest = read_manifest(folder)
    try:
        verify(folder, manifest)
        if manifest.kind == "plan":
            record = plan_files.read_record(folder, manifest)
            measured = bool(record.readings)
            return PlanResult(
                manifest,
                record,
                lambda: plan_files.read_lists(folder) if measured else None,
                folder,
            )
        designs = [Design(entry.settings, entry.outline) for entry in manifest.designs]
        journal.read_outcomes(folder, designs, manifest.format_version)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}.") from None
    if not any(design.replications for design in designs):
        raise damaged(folder / NAME, "no stored replication belongs to it")
    if manifest.kind == "optimize":
        if not (manifest.best and manifest.question and manifest.searched):
            raise damaged(folder / NAME, "it has no account of the search")
        return OptimizeResult(manifest, designs, folder)
    return (RunResult if manifest.kind == "run" else CompareResult)(manifest, designs, folder)
