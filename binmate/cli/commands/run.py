"""`binmate run`."""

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
    Replications,
    Resume,
    ScenarioName,
    Scheduler,
    Seed,
    Set,
    settings_from,
)


def run(
    scenario: ScenarioName,
    set_: Set = None,
    seed: Seed = None,
    replications: Replications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    resume: Resume = False,
    events: Annotated[
        int | None,
        Option(metavar="N", min=1, help="Also log every part of replication N, in events.csv."),
    ] = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Simulate the line over replications."""
    with working_in(out, scenario, "", resume) as out, terminal.progress_bar() as progress:
        settings = settings_from(set_)
        result = binmate.run(
            scenario,
            settings=settings,
            seed=seed,
            replications=replications,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            resume=resume,
            report=not no_report,
            progress=progress,
        )
        if events:
            binmate.event_log(scenario, events, settings=settings, seed=seed, out=out)
    finish(result, out, json, no_report)
