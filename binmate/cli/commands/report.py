"""`binmate report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import binmate
from binmate.cli import terminal
from binmate.cli.finishing import show_result
from binmate.cli.options import Json


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    json: Json = False,
) -> None:
    """Rebuild the report from stored results, without simulating."""
    with terminal.working():
        result = binmate.read_results(folder)
        result.write_report(folder)
    show_result(result, folder, json, no_report=False)
