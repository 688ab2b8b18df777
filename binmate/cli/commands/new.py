"""`binmate new`."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import binmate
from binmate.cli import terminal
from binmate.cli.options import Json, pairs, rows_from, where_from
from simulator.errors import InputError

Texts = list[str] | None


def new(
    files: Annotated[
        list[str],
        Argument(metavar="NAME=FILE...", help="Each component, and its measurement file."),
    ],
    tolerance: Annotated[
        Texts,
        Option(
            metavar="NAME=LO:HI",
            help="A component's smallest and largest size.",
            show_default="what its file states",
        ),
    ] = None,
    subtract: Annotated[
        Texts, Option(metavar="NAME", help="Subtract this size, as a shaft's from its hole's.")
    ] = None,
    limits: Annotated[
        tuple[float, float] | None,
        Option(metavar="LO HI", help="Of the stack-up. One may be inf or -inf."),
    ] = None,
    unit: Annotated[
        str | None, Option(help="mm, um or in.", show_default="what the files state, or mm")
    ] = None,
    column: Annotated[Texts, Option(metavar="NAME=COLUMN", help="The column of readings.")] = None,
    where: Annotated[
        Texts, Option(metavar="NAME=COLUMN=TEXT", help="Only the rows with this text there.")
    ] = None,
    rows: Annotated[Texts, Option(metavar="NAME=FIRST:LAST", help="The rows of data.")] = None,
    sheet: Annotated[Texts, Option(metavar="NAME=SHEET", help="The sheet of a workbook.")] = None,
    id: Annotated[Texts, Option(metavar="NAME=COLUMN", help="The column of ids.")] = None,
    out: Annotated[Path, Option(metavar="FILE", help="The file to write.")] = Path("scenario.toml"),
    json: Json = False,
) -> None:
    """Write a scenario from measurement files. At a terminal, ask for what they do not say."""
    from analysis.drafting.interview import pair_from

    with terminal.working():
        # A file alone lends the component its name.
        named = [text if "=" in text else f"{Path(text).stem}={text}" for text in files]
        tolerances = _once_each("--tolerance", "NAME=LO:HI", tolerance)
        conditions = _grouped("--where", "NAME=COLUMN=TEXT", where)
        ranges = _once_each("--rows", "NAME=FIRST:LAST", rows)
        written = binmate.new(
            _once_each("binmate new", "NAME=FILE", named),
            tolerance={name: pair_from(text) for name, text in tolerances.items()},
            subtract=subtract or (),
            limits=limits,
            unit=unit,
            column=_columns(column),
            sheet=_once_each("--sheet", "NAME=SHEET", sheet),
            where={name: where_from(texts) for name, texts in conditions.items()},
            rows={name: rows_from(text) or () for name, text in ranges.items()},
            id=_once_each("--id", "NAME=COLUMN", id),
            out=out,
            ask=_ask if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty() else None,
        )
    if json:
        terminal.show_json(written.to_dict())
        return
    for note in written.notes:
        terminal.say(_wrapped(note, indent="  "))
    terminal.say(f"\nWrote {written.path}. For a pick list, type:\n\n{written.next_command}")


def _grouped(flag: str, shape: str, texts: Texts) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, text in pairs(flag, shape, texts):
        found.setdefault(name, []).append(text)
    return found


def _once_each(flag: str, shape: str, texts: Texts) -> dict[str, str]:
    found = _grouped(flag, shape, texts)
    for name in (name for name, own in found.items() if len(own) > 1):
        raise InputError(f'{flag}: "{name}" is given twice.')
    return {name: own[0] for name, own in found.items()}


def _columns(texts: Texts) -> Any:
    if texts and len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    found = _grouped("--column", "NAME=COLUMN", texts)
    return {name: own[0] if len(own) == 1 else own for name, own in found.items()}


def _ask(question: str) -> str | None:
    terminal.complain("\n" + "\n".join(map(_wrapped, question.split("\n"))))
    print("> ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline() or None


def _wrapped(text: str, indent: str = "") -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, 100) - 1
    return textwrap.fill(
        text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
