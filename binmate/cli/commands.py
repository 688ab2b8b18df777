"""The commands. Each turns its flags into one call of the public API, and prints the result."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import binmate
from analysis.folder.files import default_folder, slug
from binmate.cli import terminal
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
    Version,
    settings_from,
    stock_from,
    vary_from,
)

app = Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _program(version: Version = False) -> None:
    """Simulate and plan selective assembly. Try: binmate run gearbox"""


@app.command()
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
    out = out or _default_folder(scenario, "", resume)
    with terminal.working(_how_to_resume(out)), terminal.progress_bar() as progress:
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
    _finish(result, out, json, no_report)


@app.command()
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
    out = out or _default_folder(scenario, "-plan")
    with terminal.working():
        result = binmate.plan(
            scenario,
            stock=stock_from(stock),
            settings=settings_from(set_),
            seed=seed,
            out=out,
            report=not no_report,
            xlsx=xlsx,
        )
    _finish(result, out, json, no_report)
    if not json and (out / "picklist.csv").exists():
        terminal.say(f"Pick list: {out / 'picklist.csv'}")


@app.command()
def compare(
    scenario: ScenarioName,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B,C", help="A scenario key and the values to try. Repeatable."),
    ] = None,
    best: Annotated[
        str | None, Option(metavar="METRIC", help="Pick the best designs by this metric.")
    ] = None,
    require: Annotated[
        list[str] | None,
        Option(metavar="BOUND", help='Such as "no surplus" or "yield >= 0.999". Repeatable.'),
    ] = None,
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
    out = out or _default_folder(scenario, "-compare", resume)
    with terminal.working(_how_to_resume(out)), terminal.progress_bar() as progress:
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
    _finish(result, out, json, no_report)


@app.command()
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
        Option(metavar="LO HI", help="For Pp and Ppk. One may be inf or -inf."),
    ] = None,
    unit: Annotated[
        str | None, Option(help="mm, um or in: convert from the unit that the file states.")
    ] = None,
    out: Out = None,
    no_report: NoReport = False,
    json: Json = False,
) -> None:
    """Describe measurements, and print a `size = ...` line for a scenario."""
    folder = None if no_report else out or _default_folder(str(file), "-fit")
    with terminal.working():
        result = binmate.fit(file, column=column, sheet=sheet, unit=unit, limits=limits, out=folder)
    if json:
        terminal.show_json({**result.to_dict(), "folder": folder and str(folder)})
        return
    terminal.show(result)
    terminal.say(f"\n{result.size_line}")
    if folder:
        terminal.say(f"\nFigure: {folder / 'fit.png'}")


@app.command()
def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A folder of results.")],
    json: Json = False,
) -> None:
    """Rebuild the report from stored results, without simulating."""
    with terminal.working():
        result = binmate.read_results(folder)
        result.write_report(folder)
    _show(result, folder, json, no_report=False)


@app.command()
def examples(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The scenario to copy.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to copy it to.")] = Path(),
    json: Json = False,
) -> None:
    """List the bundled scenarios, or copy one here to edit."""
    from binmate import _bundled  # the API's own functions, without loading the rest of it

    with terminal.working():
        found = {"copied": str(_bundled.copy_example(name, out))} if name else _bundled.examples()
    if json:
        terminal.show_json(found)
    elif name:
        terminal.say(f"Copied to {found['copied']}. Edit it, then: binmate run {found['copied']}")
    else:
        for example, summary in found.items():
            terminal.say(f"{example:<15}{summary}")
        terminal.say("\nRun one with `binmate run NAME`, or copy it with `binmate examples NAME`.")


def _default_folder(source: str, suffix: str, resume: bool = False) -> Path:
    return default_folder(slug(Path(source).stem)[:30] + suffix, latest=resume)


def _how_to_resume(out: Path) -> str:
    return f"Finished replications are kept: run the same command with --out {out} --resume."


def _finish(result: Any, folder: Path, json: bool, no_report: bool) -> None:
    _show(result, folder, json, no_report)
    if failures := getattr(result, "failures", None):
        first = failures[0]
        terminal.complain(
            f"Error: {len(failures)} replication(s) failed; the others are kept. The first is "
            f"replication {first.replication} of design {first.design}: {first.error}"
        )
        raise Exit(terminal.FAILED)


def _show(result: Any, folder: Path, json: bool, no_report: bool) -> None:
    if json:
        terminal.show_json({**result.to_dict(), "folder": str(folder)})
        return
    terminal.show(result)
    terminal.say(f"\nResults: {folder}" if no_report else f"\nReport: {folder / 'report.html'}")
