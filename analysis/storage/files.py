"""Claiming a folder, and writing into it without losing anything."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from simulator.errors import InputError, RunError

RESULTS = Path("results")
# Anything that a command writes. A folder with one of these in it is not written to afresh.
_OURS = (
    *("manifest.json", "replications.csv", "outcomes.jsonl", "events.csv", "plan.json"),
    *("picklist.*", "scrap.csv", "leftovers*.csv", "report.html", "figures", "fit.png", "fit.svg"),
)


def slug(name: str) -> str:
    """A name made safe to be part of a file's name."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:40] or "unnamed"


def distinct_slugs(names: Iterable[str]) -> dict[str, str]:
    """Slugs that differ even where the file system ignores case."""
    slugs: dict[str, str] = {}
    for name in names:
        taken = {other.casefold() for other in slugs.values()}
        slugs[name] = next(s for s in _numbered(slug(name)) if s.casefold() not in taken)
    return slugs


def default_folder(stem: str, latest: bool = False) -> Path:
    """results/STEM, or else results/STEM-2 and so on: the first that is free, or the last used."""
    previous = None
    for name in _numbered(slug(stem)):
        if not (RESULTS / name).exists():
            break
        previous = name
    return RESULTS / (previous if latest and previous else name)


def ensure_free(folder: Path, resumable: bool = False) -> None:
    """Refuse a folder that holds earlier results."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. --out takes a folder.")
    found = next((path for pattern in _OURS for path in folder.glob(pattern)), None)
    if found is not None:
        resume = ", or add --resume to go on with them" if resumable else ""
        raise InputError(
            f"{folder}: already holds results ({found.name}), which would be overwritten. "
            f"Choose another --out{resume}."
        )


def claim(folder: Path, resumable: bool = False) -> None:
    ensure_free(folder, resumable)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be made: {error.strerror}. Choose another --out."
        ) from None


@contextmanager
def writing(folder: Path, mend: str = "") -> Iterator[None]:
    """Turn a full disk, or a file that another program has locked, into a clear error."""
    try:
        yield
    except OSError as error:
        raise RunError(
            f"Cannot write to {error.filename or folder}: {error.strerror or error}. {mend}".strip()
        ) from None


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Gives a path to write to; `path` is replaced only once that is whole."""
    draft = path.with_name(f".{path.name}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def append_whole(file: io.FileIO, line: bytes) -> None:
    """Add a line to an unbuffered file, or else leave the file as it was."""
    end = file.seek(0, os.SEEK_END)
    try:
        while line:
            line = line[file.write(line) :]
    except OSError:
        file.truncate(end)
        raise


def _numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem}-{number}" for number in count(2))
