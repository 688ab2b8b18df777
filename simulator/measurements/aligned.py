"""Text whose columns are parted by spaces, or stand at fixed positions."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from simulator.measurements import words
from simulator.measurements.grid import SAMPLE_ROWS
from simulator.measurements.lengths import any_unit, length_unit
from simulator.measurements.numerals import numeral
from simulator.measurements.series import row_error

_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_HAS_UNIT_OR_QUOTE = re.compile(r'["\[(]|\s(?:[muµμcn]m|in|inch)\b')


def split_lines(lines: list[str], source: str) -> Iterator[list[str]]:
    """The cells of each line."""
    head = list(islice((line for line in lines if line.strip()), SAMPLE_ROWS))
    unit_column = any(
        words.UNIT.fullmatch(token)
        for line in head
        if len(line.split()) > 2
        for token in line.split()[1:]
    )

    def split(line: str) -> list[str]:
        return _tokens(line, attach_units=not unit_column)

    # The table's rows are those with numbers in the commonest places.
    shapes = [_shape(split(line)) for line in head]
    usual = Counter(shape for shape in reversed(shapes) if any(shape)).most_common(1)
    shape = usual[0][0] if usual else ()
    width = len(shape)
    first = shapes.index(shape) if usual else 0
    above = [line for line in head[:first] if _is_header(line, split(line))]
    header = above[-1] if above else None
    top = lines.index(header) + 1 if header else lines.index(head[first])
    names = _names(header, split(header), width) if header else None

    body = [line for line in lines[top:] if line.strip() and not _is_remark(line)]
    if (header and not names) or any(len(split(line)) != width for line in body):
        cuts = _cuts([line for line in body if re.search(r"\d", line)], header)
        if len(cuts) > 2:
            for index, line in enumerate(lines):
                in_table = index >= top - bool(header) and not _is_remark(line)
                yield _cut(line, cuts) if in_table else _prose(line, split(line), width)
            return

    for index, line in enumerate(lines):
        cells = split(line)
        if names and index == top - 1:
            yield names
        elif index < top:
            yield _prose(line, cells, width)
        elif len(cells) == width or not cells:
            yield cells
        elif _is_remark(line) or words.SUMMARY.fullmatch(cells[0]):
            yield [line] if _is_remark(line) else cells
        else:
            raise row_error(
                source,
                index + 1,
                f"{len(cells)} cell{'s' * (len(cells) > 1)} where other rows have {width}, and "
                "spaces do not show which column each is in. Complete or delete the row, "
                "or save the file as CSV.",
            )


def _tokens(line: str, attach_units: bool) -> list[str]:
    if not _HAS_UNIT_OR_QUOTE.search(line):
        return line.split()
    cells: list[str] = []
    for quoted, bare in _TOKEN.findall(line):
        follows = bool(cells) and not any_unit(cells[-1])
        bracketed = bare.startswith(("[", "(")) and any_unit(bare)
        if follows and (bracketed or (attach_units and length_unit(bare) and numeral(cells[-1]))):
            cells[-1] += " " + bare
        else:
            cells.append(quoted or bare)
    return cells


def _shape(cells: list[str]) -> tuple[bool, ...]:
    return tuple(numeral(cell) is not None for cell in cells)


def _is_remark(line: str) -> bool:
    return line.lstrip().startswith("# ") or bool(words.RULE.fullmatch(line.strip()[:200]))


def _is_header(line: str, cells: list[str]) -> bool:
    """Whether a line above the first full row could name the columns."""
    if words.RULE.fullmatch(line.strip()[:200]) or all(map(any_unit, cells)):
        return False
    if any(words.NO_READING.fullmatch(cell) for cell in cells):
        return False
    return not any(map(numeral, re.split(r"\s{2,}", line.strip()))) and not numeral(cells[0])


def _names(header: str, cells: list[str], width: int) -> list[str] | None:
    """One name for each column, if the header can be read so."""
    bare = header.strip().removeprefix("#").strip()
    readings = (re.split(r"\s{2,}|\t", bare), cells[1:] if cells[0] == "#" else cells, cells)
    return next((names for names in readings if len(names) == width), None)


def _prose(line: str, cells: list[str], width: int) -> list[str]:
    """A line above the header: cells only if it has one for each column."""
    return cells if len(cells) == width else [line]


def _cuts(body: list[str], header: str | None) -> list[int]:
    """Where fixed-width columns begin, and the last one ends; [] if the lines are not aligned."""
    # Lines that differ only in their characters have the same layout.
    layouts = {re.sub(r"\S", "x", line.expandtabs()) for line in body}
    filled = {match.start() for layout in layouts for match in re.finditer("x", layout)}
    named = {match.start() for match in re.finditer(r"\S", (header or "").expandtabs())}
    taken = filled | named
    starts = sorted(position for position in taken if position - 1 not in taken)
    if not starts:
        return []
    spans = list(pairwise([*starts, max(taken) + 1]))
    cuts = []
    joins_next = False
    for start, end in spans:
        has_data = not filled.isdisjoint(range(start, end))
        # A word of the header with nothing under it belongs to the word one space away.
        joins_last = not has_data and start - 2 in named
        if not (joins_last or joins_next):
            cuts.append(start)
        joins_next = not has_data and end - 2 in named and not (joins_last and not joins_next)
    cuts = [0, *cuts[1:], max(taken) + 1]
    # In unaligned text, a supposed column has a reading and more in one cell.
    for cell in (cell for line in body for cell in _cut(line, cuts)):
        parts = _tokens(cell, attach_units=True)
        if len(parts) > 1 and any(map(_is_fraction, parts)):
            return []
    return cuts


def _is_fraction(token: str) -> bool:
    return numeral(token) is not None and not token.isdigit()


def _cut(line: str, cuts: list[int]) -> list[str]:
    line = line.expandtabs()
    return [line[start:end] for start, end in pairwise([*cuts[:-1], None])]
