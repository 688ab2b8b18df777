"""Text whose columns are parted by spaces, or stand at fixed positions."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import any_unit, length_unit
from simulator.measurements.cells.numerals import numeral

Lines = Callable[[], Iterator[tuple[int, str]]]  # each call starts at row 1

_TOKEN = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
_HAS_UNIT_OR_QUOTE = re.compile(r'["\[(]|\s(?:[muµμcn]m|in|inch)\b')


@dataclass(frozen=True)
class Spacing:
    """How the lines of one file fall into cells."""

    width: int  # cells in a row of the table
    top: int  # the row of the header, or else of the first data
    header: str | None
    names: list[str] | None  # the header's cells, if it has one for each column
    attach_units: bool  # whether "35.003 mm" is one cell
    in_blocks: bool  # whether the header recurs, each time under a heading
    cuts: tuple[int, ...] = ()  # where the columns begin, if only their positions part them

    def cells(self, row: int, line: str) -> list[str]:
        tokens = _tokens(line, self.attach_units)
        if row < self.top:
            # Above a sentence, a line with a word for each column is one more sentence.
            prose = self.header and not (self.names or self.cuts or any(map(numeral, tokens)))
            fits = len(tokens) == self.width and not prose and not self.in_blocks
            return tokens if fits else [line]
        if line == self.header and not self.cuts:
            return self.names or [line]
        if not tokens or _is_remark(line):
            return tokens and [line]
        if self.is_heading(line):
            return [f"# {line}"]
        if self.cuts:
            return _cut(line, self.cuts)
        if len(tokens) == self.width:
            return tokens
        return _labelled(tokens, self.width) or (tokens if any(map(numeral, tokens)) else [line])

    def is_heading(self, line: str) -> bool:
        if not self.in_blocks or self.header is None:
            return False
        first, *_ = tokens = line.split()
        # A row whose readings all failed has the form of the others, and must not be passed over.
        in_table = first == self.header.split()[0] or words.are_failed_readings(tokens[1:])
        return not in_table and not any(map(_is_fraction, tokens))


def find_spacing(head: dict[int, str], lines: Lines, rows: tuple[int, int] | None) -> Spacing:
    """The spacing that the first filled lines show, and that all the wanted ones bear out."""
    first_wanted, last_wanted = rows or (1, float("inf"))
    attach_units = not any(
        words.UNIT.fullmatch(token)
        for tokens in map(str.split, head.values())
        if len(tokens) > 2
        for token in tokens[1:]
    )
    split = {row: _tokens(line, attach_units) for row, line in head.items()}

    # The table's rows are those with numbers in the commonest places. Fractions count double,
    # since a heading can have a whole number too.
    shapes = {row: _shape(cells) for row, cells in split.items()}
    votes: Counter[tuple[bool, ...]] = Counter()
    for row in reversed(head):
        if any(shapes[row]) and row >= first_wanted:
            votes[shapes[row]] += 1 + any(map(_is_fraction, split[row]))
    shape = max(votes, key=lambda own: votes[own], default=shapes[max(head)])
    first = min(row for row in head if shapes[row] == shape)
    above = [row for row in head if row < first and not _labelled(split[row], len(shape))]
    top = max((row for row in above if _is_header(head[row], split[row])), default=0)
    header = head.get(top)
    names = _names(header, split[top], len(shape)) if header else None
    in_blocks = (
        bool(names)
        and list(head.values()).count(header or "") > 1
        and any(map(_is_fraction, split[first]))
    )
    spacing = Spacing(len(shape), top or first, header, names, attach_units, in_blocks)

    def body() -> Iterator[str]:
        for row, line in takewhile(lambda own: own[0] <= last_wanted, lines()):
            wanted = row >= max(first_wanted, spacing.top) and line != header
            if wanted and line.strip() and not (_is_remark(line) or spacing.is_heading(line)):
                yield line

    ragged = (len(_tokens(line, attach_units)) != len(shape) for line in body())
    if (header and not names) or any(ragged):
        return replace(spacing, cuts=_cuts(body, header))
    return spacing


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


def _labelled(tokens: list[str], width: int) -> list[str] | None:
    """The cells of a row of numbers whose label has several words, as "Upper limit 20.021" has."""
    label, numbers = tokens[: 1 - width], tokens[1 - width :]
    fits = len(label) > 1 and not any(map(numeral, label)) and all(map(numeral, numbers))
    return [" ".join(label), *numbers] if fits else None


def _shape(cells: list[str]) -> tuple[bool, ...]:
    return tuple(numeral(cell) is not None for cell in cells)


def _is_remark(line: str) -> bool:
    return line.lstrip().startswith("# ") or bool(words.RULE.fullmatch(line.strip()[:200]))


def _is_header(line: str, cells: list[str]) -> bool:
    """Whether a line above the first full row could name the columns."""
    if words.RULE.fullmatch(line.strip()[:200]) or all(map(any_unit, cells)):
        return False
    coded = bool(re.search(r"\d", cells[0]))
    if words.are_failed_readings(cells[coded:]):  # such as "A1 ERR"
        return False
    return not any(map(numeral, re.split(r"\s{2,}", line.strip()))) and not numeral(cells[0])


def _names(header: str, cells: list[str], width: int) -> list[str] | None:
    """One name for each column, if the header can be read so."""
    bare = header.strip().removeprefix("#").strip()
    readings = (re.split(r"\s{2,}|\t", bare), cells[1:] if cells[0] == "#" else cells, cells)
    return next((names for names in readings if len(names) == width), None)


def _cuts(body: Callable[[], Iterable[str]], header: str | None) -> tuple[int, ...]:
    """Where fixed-width columns begin; () if the lines are not aligned."""

    def records() -> Iterator[str]:
        return (line for line in body() if re.search(r"\d", line))

    # Lines that differ only in their characters have the same layout.
    layouts = {re.sub(r"\S", "x", line.expandtabs()) for line in records()}
    filled = {match.start() for layout in layouts for match in re.finditer("x", layout)}
    named = {match.start() for match in re.finditer(r"\S", (header or "").expandtabs())}
    taken = filled | named
    starts = sorted(position for position in taken if position - 1 not in taken)
    if not starts:
        return ()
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
    found = (0, *cuts[1:])
    # In unaligned text, a supposed column has a reading and more in one cell.
    for cell in (cell for line in records() for cell in _cut(line, found)):
        parts = _tokens(cell, attach_units=True)
        if len(parts) > 1 and (any(map(_is_fraction, parts)) or all(map(numeral, parts))):
            return ()
    return found if len(found) > 1 else ()


def _is_fraction(token: str) -> bool:
    return numeral(token) is not None and not token.isdigit()


def _cut(line: str, cuts: tuple[int, ...]) -> list[str]:
    line = line.expandtabs()
    return [line[start:end] for start, end in pairwise([*cuts, None])]
