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
)


def fit(
    file: Annotated[
        Path, Argument(metavar="FILE", help="CSV, TSV, aligned text, xlsx or Q-DAS .dfq.")
    ],
    column: Annotated[
        str | None, Option(help="The column of readings.", show_default="the only plausible one")
    ] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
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
        result = binmate.fit(file, column=column, sheet=sheet, unit=unit, limits=limits, out=folder)
    if json:
        terminal.show_json({**result.to_dict(), "folder": folder and str(folder)})
        return
    terminal.show(result)
    terminal.say("")
    terminal.say_toml(result.to_paste)
    if folder:
        terminal.say(f"\nFigures: {folder / 'fit.png'} and {folder / 'order.png'}")
        terminal.say(f"Report: {folder / 'report.html'}")
