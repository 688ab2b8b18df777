"""The keys that say which readings of a measurement file are meant."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from simulator.measurements import Asker, Measurements, read_measurements
from simulator.scenario.fields import Count, Table, UnitName, tag


def _as_text(value: Any) -> Any:
    """Cells are text, but nobody would think of quoting `cavity = 2`."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value) if isinstance(value, int | float) else value


def _first_and_last(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be the first and the last row of data, as in [5, 250]")
    return value


def _first_comes_first(rows: tuple[int, int]) -> tuple[int, int]:
    if rows[0] > rows[1]:
        raise ValueError(f"is reversed: the first row comes first, as in [{rows[1]}, {rows[0]}]")
    return rows


_Text = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float | bool)]
_Name = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | int)]
Where = Annotated[dict[str, _Text], Field(min_length=1)]
Columns = Annotated[
    Annotated[_Name, Tag(tag("one"))]
    | Annotated[tuple[_Name, ...], Field(min_length=1), Tag(tag("several"))],
    Discriminator(lambda value: tag("several" if isinstance(value, list | tuple) else "one")),
]
Rows = Annotated[
    tuple[Count, Count], BeforeValidator(_first_and_last), AfterValidator(_first_comes_first)
]


class Source(Table):
    column: Columns | None = None
    """The column of readings; or a list, for several readings a row."""
    sheet: _Name | None = None
    """The sheet of a workbook."""
    unit: UnitName | None = None
    """The file's unit, if it states none and is not in the scenario's."""
    where: Where | None = None
    """Only the rows that hold this: { feature = "bore" }."""
    rows: Rows | None = None
    """The first and the last row of data, numbered as an editor shows them."""

    def read(self, path: Path, *, to_unit: str | None, asker: Asker, **rest: Any) -> Measurements:
        """The chosen readings. `rest` are further arguments of `read_measurements`, and prevail."""
        own = {key: getattr(self, key) for key in Source.model_fields}
        return read_measurements(path, to_unit=to_unit, asker=asker, **(own | rest))
