"""`binmate fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import binmate
from binmate.cli import terminal
from binmate.cli.finishing import working_in
from binmate.cli.options import (
    Json,
    NoReport,
    Out,
    rows_from,
    where_from,
)


def fit(
    file: Annotated[
        Path, Argument(metavar="FILE", help="CSV or other text, xlsx, xls, ods or Q-DAS.")
    ],
    column: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="The column of readings. Repeat it for several readings a row.",
            show_default="the only plausible one",
        ),
    ] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
    where: Annotated[
        list[str] | None,
        Option(metavar="COLUMN=TEXT", help="Only the rows with this text there. Repeatable."),
    ] = None,
    rows: Annotated[
        str | None,
        Option(metavar="FIRST:LAST", help="The rows of data, as an editor numbers them."),
    ] = None,
    limits: Annotated[
        tuple[float, float] | None,
        Option(metavar="LO HI", help="For Pp, Ppk, Cp and Cpk. One may be inf or -inf."),
    ] = None,
    unit: Annotated[
        str | None, Option(help="mm, um or in: convert from the unit that the file states.")
    ] = None,
    out: Out = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Describe measurements, and print their `size` and `wander` for a scenario."""
    with terminal.working() if no_report else working_in(out, str(file), "-fit") as folder:
        result = binmate.fit(
            file,
            column=column,
            sheet=sheet,
            where=where_from(where),
            rows=rows_from(rows),
            unit=unit,
            limits=limits,
            out=folder,
        )
    if json:
        terminal.show_json({**result.to_dict(), "folder": folder and str(folder)})
        return
    terminal.show(result)
    terminal.say("")
    terminal.say_toml(result.to_paste)
    if folder:
        terminal.say(f"\nFigures: {folder / 'fit.png'} and {folder / 'order.png'}")
        terminal.say(f"Report: {folder / 'report.html'}")
