"""A plan on disk: its record, and the lists of parts for the shop floor."""

import json
from pathlib import Path

from analysis.storage import migrations
from analysis.storage.files import distinct_slugs
from analysis.storage.manifest import MISSHAPEN, Manifest, completed, damaged, first_fault
from analysis.storage.spreadsheets import write_csv
from simulator.deferred import Deferred
from simulator.measurements.formulas import unprotect
from simulator.outcomes.records import PlanRecord
from simulator.planning.picking import Columns, PartLists
from simulator.planning.planner import Planned
from simulator.units import from_um, to_um

pd = Deferred("pandas")
workbooks = Deferred("analysis.storage.workbooks")

RECORD = "plan.json"
_LISTS = ("picklist", "scrap", "leftovers")


def write_plan(folder: Path, manifest: Manifest, planned: Planned, xlsx: bool) -> Manifest:
    (folder / RECORD).write_text(planned.record.model_dump_json() + "\n", encoding="utf-8")
    if (lists := planned.lists) is not None:
        for name in _LISTS:
            write_csv(folder / f"{name}.csv", getattr(lists, name))
        _write_tomorrows_stock(folder, planned, lists.leftovers)
        if xlsx:
            sheets = {
                "Pick list": lists.picklist,
                "Scrap": lists.scrap,
                "Leftovers": lists.leftovers,
            }
            workbooks.write_xlsx(folder / "picklist.xlsx", sheets)
    return completed(folder, manifest, [RECORD])


def read_record(folder: Path, manifest: Manifest) -> PlanRecord:
    try:
        data = json.loads((folder / RECORD).read_bytes())
        if manifest.format_version == 1:
            data = migrations.plan(data, manifest.designs[0].outline)
        return PlanRecord.model_validate(data)
    except MISSHAPEN as error:
        raise damaged(folder / RECORD, first_fault(error)) from None


def read_lists(folder: Path) -> PartLists:
    return PartLists(*(_read_list(folder / f"{name}.csv") for name in _LISTS))


def _write_tomorrows_stock(folder: Path, planned: Planned, leftovers: Columns) -> None:
    """A file per component, headed so that the same scenario reads it as stock."""
    for name, stem in distinct_slugs(planned.lots).items():
        lot, own = planned.lots[name], leftovers["component"] == name
        sizes = leftovers["size"][own]
        if lot.unit != planned.outline.unit:
            sizes = from_um(to_um(sizes, planned.outline.unit), lot.unit)
        table = {lot.id_column: leftovers["id"][own], f"{lot.column} [{lot.unit}]": sizes}
        write_csv(folder / f"leftovers-{stem}.csv", table)


def _read_list(path: Path) -> Columns:
    try:
        frame = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        columns = {}
        for header, cells in frame.items():
            if header in ("component", "id", "reason") or header.endswith("_id"):
                columns[unprotect(header)] = cells.map(unprotect).to_numpy(object)
            else:
                whole = header in ("assembly", "bin") or header.endswith("_bin")
                numbers = cells.replace("", "nan").to_numpy(object)
                columns[unprotect(header)] = numbers.astype(int if whole else float)
    except (OSError, ValueError) as error:
        raise damaged(path, str(error).strip()) from None
    return columns
