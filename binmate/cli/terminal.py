"""Standard output and standard error: results on one, and progress and errors on the other."""

import ctypes
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any

import typer
from rich.console import Console

from analysis.plain_text import encodable, escaped, printable
from simulator.errors import BinmateError, InputError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130
_PIPED_WIDTH = 120


@contextmanager
def working() -> Iterator[None]:
    """Around a command's work: errors become messages and exit codes, and stdout stays clean."""
    try:
        with _output_diverted(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".* replication.s. failed")  # the summary says so
            yield
    except BinmateError as error:
        complain(f"Error: {error}")
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else FAILED) from None
    except MemoryError:
        complain("Error: out of memory. Try a smaller batch or run, or fewer --jobs.")
        raise typer.Exit(FAILED) from None
    except KeyboardInterrupt as advice:
        complain(f"Interrupted. {advice}".strip())
        raise typer.Exit(INTERRUPTED) from None


def complain(message: str) -> None:
    print(encodable(printable(message), sys.stderr), file=sys.stderr)


def say(line: str) -> None:
    """A line that is never wrapped, so that it can be copied."""
    _print(printable(line))


def say_toml(line: str) -> None:
    """A line to paste into a scenario, where it must mean the same however it was carried."""
    _print(escaped(line, sys.stdout))


def show(renderable: Any) -> None:
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH, highlight=False)
    with _printing(), console.capture() as captured:
        console.print(renderable)
    _print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def show_json(document: Any) -> None:
    _print(json.dumps(document, allow_nan=False))


@contextmanager
def progress_bar(label: str = "Replications") -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws on standard error; None unless that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = label, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _print(text: str) -> None:
    with _printing():
        print(encodable(text, sys.stdout), flush=True)


@contextmanager
def _printing() -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # as from `| head`, which Typer ends quietly
    except OSError as error:
        complain(f"Error: cannot write to standard output: {error.strerror}.")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python would try again as it exits
        raise typer.Exit(FAILED) from None


@contextmanager
def _output_diverted() -> Iterator[None]:
    """Send standard output to standard error, at the level of the file descriptor.

    HiGHS can print from C even when silenced, here or in a worker, and that must not reach --json.
    """
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        with suppress(OSError, AttributeError):
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)
