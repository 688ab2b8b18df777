"""Making a plan, and storing it."""

from pathlib import Path

from analysis.results.planned import PlanResult
from analysis.storage import plan_files
from analysis.storage.files import claim, ensure_free, writing
from analysis.storage.manifest import DesignEntry, new_manifest
from simulator.planning.planner import make_plan
from simulator.scenario.schema import Scenario

XLSX_PARTS = 20_000  # past this a workbook takes longer than the plan, so it waits to be asked for


def plan_and_store(scenario: Scenario, folder: Path | None, xlsx: bool | None) -> PlanResult:
    if folder is not None:
        ensure_free(folder)
    planned = make_plan(scenario)
    manifest = new_manifest("plan", scenario, [DesignEntry(settings={}, outline=planned.outline)])
    if folder is not None:
        if xlsx is None and any(len(lot.ids) > XLSX_PARTS for lot in planned.lots.values()):
            note = f"With over {XLSX_PARTS:,} parts, picklist.xlsx is written only with --xlsx."
            manifest, xlsx = manifest.model_copy(update={"notes": [note]}), False
        claim(folder)
        with writing(folder):
            manifest = plan_files.write_plan(folder, manifest, planned, xlsx is not False)
    return PlanResult(manifest, planned.record, lambda: planned.lists, folder)
