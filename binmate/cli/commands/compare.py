"""`binmate compare`."""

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
    Require,
    Resume,
    ScenarioName,
    Scheduler,
    Seed,
    Set,
    settings_from,
    vary_from,
)


def compare(
    scenario: ScenarioName,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B,C", help="A scenario key and the values to try. Repeatable."),
    ] = None,
    best: Annotated[
        str | None, Option(metavar="METRIC", help="Pick the best designs by this metric.")
    ] = None,
    require: Require = None,
    set_: Set = None,
    seed: Seed = None,
    replications: Replications = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Out = None,
    resume: Resume = False,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Simulate every combination of some settings, all on the same parts."""
    with working_in(out, scenario, "-compare", resume) as out, terminal.progress_bar() as progress:
        result = binmate.compare(
            scenario,
            vary_from(vary),
            best=best,
            require=require or None,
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
