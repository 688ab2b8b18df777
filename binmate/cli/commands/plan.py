"""`binmate plan`."""

from typing import Annotated

from typer import Option

import binmate
from binmate.cli import terminal
from binmate.cli.finishing import finish, working_in
from binmate.cli.options import (
    Json,
    NoReport,
    Out,
    ScenarioName,
    Seed,
    Set,
    settings_from,
    stock_from,
)


def plan(
    scenario: ScenarioName,
    stock: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=FILE",
            help="Today's file for a component. Repeat a name to join files, oldest first.",
        ),
    ] = None,
    set_: Set = None,
    seed: Seed = None,
    out: Out = None,
    xlsx: Annotated[
        bool | None, Option(help="Write picklist.xlsx too.", show_default="up to 20,000 parts")
    ] = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Match the parts that are in stock now."""
    with working_in(out, scenario, "-plan") as out:
        result = binmate.plan(
            scenario,
            stock=stock_from(stock),
            settings=settings_from(set_),
            seed=seed,
            out=out,
            report=not no_report,
            xlsx=xlsx,
        )
    finish(result, out, json, no_report)
    if not json and (out / "picklist.csv").exists():
        terminal.say(f"Pick list: {out / 'picklist.csv'}")
