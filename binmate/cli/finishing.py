"""Where a command's results go, and how they are shown."""

from pathlib import Path
from typing import Any

from typer import Exit

from analysis.storage.files import default_folder, slug
from binmate.cli import terminal


def folder_for(source: str, suffix: str, resume: bool = False) -> Path:
    return default_folder(slug(Path(source).stem)[:30] + suffix, latest=resume)


def how_to_resume(out: Path) -> str:
    return f"Finished replications are kept: run the same command with --out {out} --resume."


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
