"""`binmate examples`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import binmate
from binmate.cli import terminal
from binmate.cli.options import Json


def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The scenario to copy.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to copy it to.")] = Path(),
    json: Json = False,
) -> None:
    """List the bundled scenarios, or copy one here to edit."""
    with terminal.working():
        found = {"copied": str(binmate.copy_example(name, out))} if name else binmate.examples()
    if json:
        terminal.show_json(found)
    elif name:
        terminal.say(f"Copied to {found['copied']}. Edit it, then: binmate run {found['copied']}")
    else:
        for example, summary in found.items():
            terminal.say(f"{example:<15}{summary}")
        terminal.say("\nRun one with `binmate run NAME`, or copy it with `binmate examples NAME`.")
