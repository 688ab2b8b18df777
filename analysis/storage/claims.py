"""Claiming a result folder: one command at a time, and never over earlier results."""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from analysis.storage.files import DRAFT, numbered, slug, writing
from simulator.deferred import Deferred
from simulator.errors import InputError

filelock = Deferred("filelock")  # `--help` has no use for it

RESULTS = Path("results")
_LOCK = ".binmate-lock"
_MANIFEST, _TABLE = "manifest.json", "replications.csv"
_JOURNALS = ("outcomes.jsonl", "search.jsonl")
# Anything that a command writes. A folder with one of these in it is not written to afresh.
_OURS = (
    *(_MANIFEST, *_JOURNALS, _TABLE, "events.csv", "plan.json", "picklist.*", "scrap.csv"),
    *("leftovers*.csv", "report.html", "figures", "fit.png", "fit.svg", "order.png", "order.svg"),
    "optimized.toml",
)


@contextmanager
def claimed(
    folder: Path | None, *, resumable: bool = False, resume: bool = False
) -> Iterator[None]:
    """Keep other commands out of a folder, which must hold no results unless they are resumed.

    The lock is the operating system's, so it ends with the process even if that is killed.
    """
    if folder is None:
        if resume:
            raise InputError("resume needs `out`: the folder of the study to go on with.")
        yield
        return
    with _removed_if_unused(folder), _locked(folder):
        for draft in folder.glob(f"{DRAFT}*"):  # of a command that was killed
            shutil.rmtree(draft, ignore_errors=True)
        if not resume:
            _ensure_free(folder, resumable)
        yield


@contextmanager
def new_folder(stem: str) -> Iterator[Path]:
    """results/STEM, or else results/STEM-2 and so on: the first that this call itself makes."""
    with _removed_if_unused(RESULTS):
        with _making(RESULTS):
            RESULTS.mkdir(exist_ok=True)
        folder = next(filter(_made_anew, (RESULTS / name for name in numbered(slug(stem)))))
        try:
            yield folder
        finally:
            with suppress(OSError):
                folder.rmdir()


def latest_folder(stem: str) -> Path:
    """Of the folders that `new_folder` has given, the one whose study was worked on last."""
    own = re.compile(rf"{re.escape(slug(stem))}(?:-(\d+))?")
    found = [
        (path.stat().st_mtime, int(match[1] or 1), path.parent)
        for path in RESULTS.glob(f"*/{_MANIFEST}")
        if (match := own.fullmatch(path.parent.name))
    ]
    return max(found)[-1] if found else RESULTS / slug(stem)


def _made_anew(folder: Path) -> bool:
    with _making(folder), suppress(FileExistsError):
        folder.mkdir(parents=True)
        return True
    return False


@contextmanager
def _making(folder: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise InputError(f"{folder}: is a file. Name a folder with --out.") from None
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written to: {error.strerror}. Choose another --out."
        ) from None


@contextmanager
def _removed_if_unused(folder: Path) -> Iterator[None]:
    """A command that writes nothing leaves no empty folder behind."""
    with _making(folder):
        new = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        yield
    finally:
        for path in new:
            with suppress(OSError):
                path.rmdir()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    lock = filelock.FileLock(folder / _LOCK, blocking=False)
    with _making(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"{folder}: another binmate command is writing there. Wait for it to finish, or "
                "choose another --out."
            ) from None
    try:
        yield
    finally:
        with suppress(OSError):  # on Windows it goes with the release
            (folder / _LOCK).unlink()
        lock.release()


def _ensure_free(folder: Path, resumable: bool) -> None:
    if _is_false_start(folder):
        with writing(folder):
            for name in (_TABLE, *_JOURNALS, _MANIFEST):
                (folder / name).unlink(missing_ok=True)
    found = next((path for pattern in _OURS for path in folder.glob(pattern)), None)
    if found is not None:
        resume = ", or add --resume to go on with them" if resumable else ""
        raise InputError(
            f"{folder}: already holds results ({found.name}), which would be overwritten. "
            f"Choose another --out{resume}."
        )


def _is_false_start(folder: Path) -> bool:
    """Whether a study was begun here, and stopped before it had stored any work."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        if manifest["format_version"] and manifest["complete"] is False:
            return not any(path.stat().st_size for own in _JOURNALS for path in folder.glob(own))
    return False
