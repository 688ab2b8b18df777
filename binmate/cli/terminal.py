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

from analysis.plain_text import printable
from simulator.errors import BinmateError, InputError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130
_PIPED_WIDTH = 120


@contextmanager
def working(on_interrupt: str = "") -> Iterator[None]:
    """Around a command's work: errors become messages and exit codes, and stdout stays clean."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="replace")  # type: ignore[union-attr]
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
    except KeyboardInterrupt:
        complain(f"Interrupted. {on_interrupt}".strip())
        raise typer.Exit(INTERRUPTED) from None


def complain(message: str) -> None:
    print(printable(message), file=sys.stderr)


def say(line: str) -> None:
    """A line that is never wrapped, so that it can be copied."""
    print(printable(line))


def show(renderable: Any) -> None:
    console = Console(width=None if sys.stdout.isatty() else _PIPED_WIDTH, highlight=False)
    with console.capture() as captured:
        console.print(renderable)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def show_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """A callback that draws on standard error; None unless that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = "Replications", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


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
