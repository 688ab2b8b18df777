"""A plan on disk: its record, and the lists of parts for the shop floor."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from analysis.storage import migrations
from analysis.storage.files import distinct_slugs
from analysis.storage.manifest import MISSHAPEN, Manifest, completed, damaged, first_fault
from analysis.storage.spreadsheets import write_csv
from simulator.deferred import Deferred
from simulator.measurements.formulas import unprotect
from simulator.outcomes.records import PlanRecord
from simulator.planning.lists import TEXT_COLUMNS, PartLists
from simulator.planning.planner import Planned
from simulator.planning.stock_files import Columns

pd = Deferred("pandas")
workbooks = Deferred("analysis.storage.workbooks")

RECORD = "plan.json"
_LISTS = ("picklist", "scrap", "leftovers")


def write_plan(folder: Path, manifest: Manifest, planned: Planned, xlsx: bool) -> Manifest:
    (folder / RECORD).write_text(planned.record.model_dump_json() + "\n", encoding="utf-8")
    if (lists := planned.lists) is not None:
        for name in _LISTS:
            write_csv(folder / f"{name}.csv", getattr(lists, name))
        for name, stem in distinct_slugs(planned.tomorrows_stock).items():
            write_csv(folder / f"leftovers-{stem}.csv", planned.tomorrows_stock[name])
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


def _read_list(path: Path) -> Columns:
    try:
        frame = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        return {unprotect(header): _column(header, cells) for header, cells in frame.items()}
    except (OSError, ValueError) as error:
        raise damaged(path, str(error).strip()) from None


def _column(header: str, cells: Any) -> Any:
    if header in TEXT_COLUMNS or header.endswith("_id"):
        return cells.map(unprotect).to_numpy(object)
    if header not in ("assembly", "bin") and not header.endswith("_bin"):
        return cells.replace("", "nan").to_numpy(object).astype(float)
    if (cells == "").any():  # a feature that only some components have
        return np.array([int(cell) if cell else None for cell in cells], object)
    return cells.to_numpy(object).astype(int)
