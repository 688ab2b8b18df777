"""The arguments and flags that several commands share."""

import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from simulator.errors import InputError
from simulator.version import __version__

ScenarioName = Annotated[
    str,
    Argument(
        metavar="SCENARIO",
        help="A TOML file, or the name of a bundled scenario.",
        show_default=False,
    ),
]
Set = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a scenario key, as in binning.bins=8. Repeatable.",
    ),
]
Require = Annotated[
    list[str] | None,
    Option(metavar="BOUND", help='Such as "no surplus" or "yield >= 0.999". Repeatable.'),
]
Seed = Annotated[int | None, Option(help="The master seed, in place of run.seed.")]
Replications = Annotated[int | None, Option(help="In place of run.replications.")]
Jobs = Annotated[int | None, Option(help="Processes to use.", show_default="all cores")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="The folder for the results.", show_default="a new one in results/"),
]
Resume = Annotated[bool, Option("--resume", help="Do only the work that the folder lacks.")]
NoReport = Annotated[bool, Option("--no-report", help="Write no report and no figures.")]
Json = Annotated[bool, Option("--json", help="Print one JSON document, and nothing else.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"binmate {__version__}")
        raise Exit


Version = Annotated[
    bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
]


def pairs(flag: str, shape: str, texts: list[str] | None) -> list[tuple[str, str]]:
    found = []
    for text in texts or ():
        key, equals, value = text.partition("=")
        if not (key.strip() and equals and value.strip()):
            raise InputError(f'{flag} takes {shape}, not "{text}".')
        found.append((key.strip(), value))
    return found


def settings_from(texts: list[str] | None) -> dict[str, Any]:
    from simulator.scenario.keys import parse_value

    return {key: parse_value(value) for key, value in pairs("--set", "KEY=VALUE", texts)}


def vary_from(texts: list[str] | None) -> dict[str, list[Any]]:
    from simulator.scenario.keys import parse_values

    vary = {}
    for key, values in pairs("--vary", "KEY=A,B,C", texts):
        if key in vary:
            raise InputError(f"--vary: {key} is given twice. List all its values at once.")
        vary[key] = parse_values(values)
    return vary


def stock_from(texts: list[str] | None) -> dict[str, list[str]]:
    stock: dict[str, list[str]] = {}
    for name, file in pairs("--stock", "NAME=FILE", texts):
        stock.setdefault(name, []).append(file)
    return stock


def where_from(texts: list[str] | None) -> dict[str, str]:
    found = pairs("--where", "COLUMN=TEXT", texts)
    if len(dict(found)) < len(found):
        raise InputError("--where: a column is given twice, and a row holds only one text there.")
    return dict(found)


def rows_from(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    match = re.fullmatch(r"\s*([0-9]{1,18})\s*[:-]\s*([0-9]{1,18})\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f'--rows takes the first and the last row, as in 5:250, not "{text}".')
    return int(match[1]), int(match[2])
