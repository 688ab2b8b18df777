"""Where a command's results go, and how they are shown."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from typer import Exit

from analysis.storage.claims import latest_folder, new_folder
from analysis.storage.files import slug
from binmate.cli import terminal


@contextmanager
def working_in(
    out: Path | None, source: str, suffix: str, resume: bool | None = None
) -> Iterator[Path]:
    """`terminal.working`, with the folder for the results: `out`, or one named after `source`.

    `resume` is None for a command that has no such flag.
    """
    stem = slug(Path(source).stem)[:30] + suffix
    with terminal.working(), ExitStack() as stack:
        folder = out or (latest_folder(stem) if resume else stack.enter_context(new_folder(stem)))
        try:
            yield folder
        except KeyboardInterrupt:
            if resume is None or not (folder / "manifest.json").exists():
                raise
            raise KeyboardInterrupt(
                f"Finished work is kept: run the same command with --out {folder} --resume."
            ) from None


def finish(result: Any, folder: Path, json: bool, no_report: bool) -> None:
    show_result(result, folder, json, no_report)
    if failures := getattr(result, "failures", None):
        first = failures[0]
        terminal.complain(
            f"Error: {len(failures)} replication(s) failed; the others are kept. The first is "
            f"replication {first.replication} of design {first.design}: {first.error}"
        )
        raise Exit(terminal.FAILED)


def show_result(result: Any, folder: Path, json: bool, no_report: bool) -> None:
    if json:
        terminal.show_json({**result.to_dict(), "folder": str(folder)})
        return
    terminal.show(result)
    terminal.say(f"\nResults: {folder}" if no_report else f"\nReport: {folder / 'report.html'}")
