"""`binmate optimize`."""

from typing import Annotated

from typer import Option

import binmate
from binmate.cli import terminal
from binmate.cli.finishing import finish, working_in
from binmate.cli.options import (
    Jobs,
    Json,
    NoReport,
    Out,
    Require,
    Resume,
    ScenarioName,
    Scheduler,
    Seed,
    Set,
    settings_from,
)

_SUITING = "to suit the model"


def optimize(
    scenario: ScenarioName,
    free: Annotated[
        list[str],
        Option(metavar="WHAT", help="What may change: edges, KEY=LO:HI or KEY=A,B,C. Repeatable."),
    ],
    best: Annotated[str, Option(metavar="METRIC", help="The metric to seek.")],
    require: Require = None,
    budget: Annotated[int | None, Option(help="The most trials.", show_default=_SUITING)] = None,
    set_: Set = None,
    seed: Seed = None,
    replications: Annotated[
        int | None, Option(help="Fresh ones, for the verdict.", show_default=_SUITING)
    ] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    resume: Resume = False,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Search for the best bin edges and settings, and check them on fresh parts."""
    with (
        working_in(out, scenario, "-optimize", resume) as out,
        terminal.progress_bar("Trials, then replications") as progress,
    ):
        result = binmate.optimize(
            scenario,
            free,
            best=best,
            require=require,
            budget=budget,
            settings=settings_from(set_),
            seed=seed,
            replications=replications,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            resume=resume,
            report=not no_report,
            progress=progress,
        )
    finish(result, out, json, no_report)
    if not json:
        terminal.say(f"Scenario: {result.scenario}")
