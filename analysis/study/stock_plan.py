"""Making a plan, and storing it: the folder gets all of its files, or none."""

from pathlib import Path

from analysis.results.planned import PlanResult
from analysis.storage import plan_files
from analysis.storage.claims import claimed
from analysis.storage.files import drafting, writing
from analysis.storage.manifest import NAME, DesignEntry, new_manifest
from simulator.planning.planner import make_plan
from simulator.scenario.schema import Scenario

XLSX_PARTS = 20_000  # past this a workbook takes longer than the plan, so it waits to be asked for


def plan_and_store(
    scenario: Scenario, folder: Path | None, xlsx: bool | None, report: bool
) -> PlanResult:
    with claimed(folder):
        planned = make_plan(scenario)
        entry = DesignEntry(settings={}, outline=planned.outline)
        manifest = new_manifest("plan", scenario, [entry])
        if folder is None:
            return PlanResult(manifest, planned.record, lambda: planned.lists, None)
        if xlsx is None and any(len(lot.ids) > XLSX_PARTS for lot in planned.lots.values()):
            note = f"With over {XLSX_PARTS:,} parts, picklist.xlsx is written only with --xlsx."
            manifest, xlsx = manifest.model_copy(update={"notes": [note]}), False
        with writing(folder), drafting(folder, last=NAME) as draft:
            manifest = plan_files.write_plan(draft, manifest, planned, xlsx is not False)
            result = PlanResult(manifest, planned.record, lambda: planned.lists, folder)
            if report:
                result.write_report(draft)
        return result
