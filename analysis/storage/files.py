"""Writing files so that each is there whole or not at all, and naming them safely."""

import io
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from simulator.errors import RunError

DRAFT = ".binmate-draft-"


def slug(name: str) -> str:
    """A name made safe to be part of a file's name."""
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:40] or "unnamed"


def distinct_slugs(names: Iterable[str]) -> dict[str, str]:
    """Slugs that differ even where the file system ignores case."""
    slugs: dict[str, str] = {}
    for name in names:
        taken = {other.casefold() for other in slugs.values()}
        slugs[name] = next(s for s in numbered(slug(name)) if s.casefold() not in taken)
    return slugs


def numbered(stem: str) -> Iterator[str]:
    yield stem
    yield from (f"{stem}-{number}" for number in count(2))


def relative_path(file: Path, folder: Path) -> str:
    """The way from a folder to a file, also where a link leads to either."""
    target = file.parent.resolve() / file.name
    try:
        return Path(os.path.relpath(target, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return target.as_posix()


@contextmanager
def writing(folder: Path, mend: str = "") -> Iterator[None]:
    """Turn a full disk, or a file that another program has locked, into a clear error."""
    try:
        yield
    except OSError as error:
        steps = Path(str(error.filename or folder)).parts
        place = Path(*(step for step in steps if not step.startswith(DRAFT)))
        message = f"Cannot write to {place}: {error.strerror or error}. {mend}"
        raise RunError(message.strip()) from None


@contextmanager
def drafting(folder: Path, last: str = "") -> Iterator[Path]:
    """Gives a folder to write in. Its files move into `folder` only once all of them are whole.

    The file named `last` moves last, so that it can vouch for the others.
    """
    draft = folder / f"{DRAFT}{os.urandom(4).hex()}"
    draft.mkdir(parents=True)
    try:
        yield draft
        files = [path for path in draft.rglob("*") if path.is_file()]
        moves = {path: folder / path.relative_to(draft) for path in files}
        for target in moves.values():
            target.parent.mkdir(parents=True, exist_ok=True)
        for path in sorted(moves, key=lambda path: path.name == last):
            path.replace(moves[path])
    finally:
        shutil.rmtree(draft, ignore_errors=True)


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Gives a path to write to; `path` is replaced only once that is whole."""
    with drafting(path.parent) as draft:
        yield draft / path.name


def open_for_lines(path: Path) -> io.FileIO:
    """For `append_whole`. If a kill cut the last line short, the next still begins a new one."""
    file = path.open("a+b", buffering=0)
    if file.tell():
        file.seek(-1, os.SEEK_END)
        if file.read(1) != b"\n":
            append_whole(file, b"\n")
    return file


def append_whole(file: io.FileIO, line: bytes) -> None:
    """Add a line to an unbuffered file, or else leave the file as it was."""
    end = file.seek(0, os.SEEK_END)
    try:
        while line:
            line = line[file.write(line) :]
    except OSError:
        file.truncate(end)
        raise
