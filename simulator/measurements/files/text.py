"""A text file to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, starmap

import numpy as np

from simulator.errors import InputError
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.decoding import Text
from simulator.measurements.files import aligned, formats, separators
from simulator.measurements.files.grid import Blocks, Grid, grids_of, head_of
from simulator.measurements.request import Request, row_error

_EXCEL_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;]*(?=\n)', re.IGNORECASE)
_NAMED_VALUE = re.compile(r"\s*([^\W\d][^=:,;\t]{0,60}?)\s*(?:=|:\s)\s*[+-]?\d*[.,]\d")
_FRACTION = re.compile(r"\d[.,]\d")


def text_blocks(text: Text, request: Request) -> Blocks:
    """Split text into cells, by the separator that it declares or shows."""
    source = request.source
    if hint := _EXCEL_HINT.match(text.start):
        declared = hint[1]
        return Blocks(
            lambda: _delimited(chain(["\n"], islice(text.lines(), 1, None)), declared, source),
            declared,
        )

    def lines() -> Iterator[tuple[int, str]]:
        return ((row, line.rstrip("\n")) for row, line in enumerate(text.lines(), 1))

    head = head_of(((row, line) for row, line in lines() if line.strip()), request.rows)
    if not head:
        what = "the rows asked for are" if request.rows else "the file is"
        raise InputError(f"{source}: {what} empty. Export the measurements again.")
    if request.rows is None and _is_block_report(list(head.values())):
        kind = 'a block report (headings, each over lines like "Size = 6.002")'
        raise formats.not_read(source, kind, formats.EXPORT)
    separator = separators.detect(head, request.unit, source)
    if separator == separators.SPACES:
        spacing = aligned.find_spacing(head, lines, request.rows)
        return Blocks(lambda: grids_of(starmap(spacing.cells, lines())), separator)
    return Blocks(lambda: _delimited(text.lines(), separator, source), separator)


def _is_block_report(lines: list[str]) -> bool:
    """Whether the numbers stand in lines of "name = value", block after block."""
    names = {row: match[1] for row, line in enumerate(lines) if (match := _NAMED_VALUE.match(line))}
    counts = Counter(names.values())
    if len(counts) == len(names):
        return False
    one_list = len(counts) == 1 and max(names) - min(names) < len(names)
    return not one_list and 2 * len(names) > sum(bool(_FRACTION.search(line)) for line in lines)


def _delimited(lines: Iterator[str], separator: str, source: str) -> Iterator[Grid]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    above = 0  # lines, which outnumber the rows where a cell holds a line break
    try:
        for grid in grids_of(reader):
            numbers = above + 1 + np.arange(len(grid.numbers))
            if numbers[-1] != reader.line_num:
                numbers += _breaks_above(replace(grid, numbers=numbers), separator, source)
            above = reader.line_num
            yield replace(grid, numbers=numbers)
    except csv.Error:
        raise row_error(
            source,
            reader.line_num,
            "a cell here is far too long. Look for a quotation mark above that is never closed.",
        ) from None


def _breaks_above(grid: Grid, separator: str, source: str) -> np.ndarray:
    """The line breaks in cells above each row. Refuses a stray quote that has swallowed rows."""
    extra = np.zeros(len(grid.numbers) + 1, dtype=np.int64)
    for position in [position for position, cell in enumerate(grid.cells) if "\n" in cell]:
        index = np.searchsorted(grid.starts, position, side="right") - 1
        lines = grid.cells[position].split("\n")[1:]
        for cells in (line.split(separator) for line in lines):
            if len(cells) >= grid.widths[index] and any(map(numeral, cells)):
                raise row_error(
                    source,
                    grid.numbers[index] + extra.sum(),
                    "a quotation mark opens here and takes in the rows below. Close or delete it.",
                )
        extra[index + 1] += len(lines)
    return np.cumsum(extra)[:-1]
