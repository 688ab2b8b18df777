"""`search.jsonl`: a line for each finished step of a search, so that it can be resumed."""

import re
from contextlib import suppress
from pathlib import Path

from analysis.storage.files import append_whole, open_for_lines, writing

NAME = "search.jsonl"
_LINE = re.compile(rb'\{"step": (\d+), "found": (.*)\}\r?\n')


class SearchJournal:
    """Without a folder it keeps nothing."""

    def __init__(self, folder: Path | None):
        self._folder = folder
        self.stored: dict[int, bytes] = {}  # the JSON of each step; a kill may have cut one short
        if folder is not None:
            with writing(folder):
                self._file = open_for_lines(folder / NAME)
                lines = _LINE.findall((folder / NAME).read_bytes())
            self.stored = {int(step): found for step, found in lines}

    def add(self, step: int, found: str) -> None:
        if self._folder is not None:
            with writing(self._folder):
                append_whole(self._file, f'{{"step": {step}, "found": {found}}}\n'.encode())

    def close(self) -> None:
        if self._folder is not None:
            with suppress(OSError):  # `add` has written, or has raised this very error
                self._file.close()
