"""The keys that say which readings of a measurement file are meant."""

from pathlib import Path
from typing import Any

from simulator.measurements import Measurements, read_measurements
from simulator.scenario.fields import Table, UnitName

Where = dict[str, str]


class Source(Table):
    column: str | None = None
    sheet: str | None = None
    unit: UnitName | None = None
    where: Where | None = None

    def read(self, path: Path, *, to_unit: str | None, asker: str, **rest: Any) -> Measurements:
        """`asker` is "stock" or "empirical", so that advice can name the right key."""
        return read_measurements(
            path, column=self.column, sheet=self.sheet, unit=self.unit, to_unit=to_unit, **rest
        )
