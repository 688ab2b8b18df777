"""A sheet of an xlsx, xls or ods workbook to rows of cells."""

import io
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from simulator.deferred import Deferred
from simulator.errors import InputError
from simulator.measurements.cells import words
from simulator.measurements.cells.numerals import numeral
from simulator.measurements.files import archives, formats
from simulator.measurements.files.grid import Blocks, grids_of
from simulator.measurements.request import Answer, Request, listing, quote

if TYPE_CHECKING:
    import python_calamine as calamine
else:
    calamine = Deferred("python_calamine")

_REMEMBERED_BYTES = 10_000_000


def sheet_blocks(data: bytes, request: Request) -> tuple[Blocks, str]:
    """The cells of the named sheet, or of the only one with numbers; and that sheet's name."""
    source = request.source
    load = _remembered if len(data) <= _REMEMBERED_BYTES else _candidates
    try:
        sheets = load(data, request.sheet, source)
    except calamine.PasswordError:
        raise InputError(f"{source}: the workbook has a password. Save a copy without.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows in zipfile, zlib, XML, or as a panic in calamine
        raise InputError(
            f"{source}: this is not a readable xlsx, xls or ods workbook. "
            "Open it in a spreadsheet program and save it again as xlsx or CSV."
        ) from error
    if len(sheets) > 1:
        raise request.ask(
            f"several sheets hold numbers. Name the sheet: {listing(map(quote, sheets))}.",
            [Answer(quote(name), "sheet", name) for name in sheets],
        )
    ((name, sheet),) = sheets.items()
    return Blocks(lambda: grids_of(_rows(sheet)), None), name


def _candidates(data: bytes, wanted: str | None, source: str) -> dict[str, Any]:
    """The sheets that could be meant, by name."""
    too_large: set[str] = set()
    if data.startswith(formats.ZIP):
        data, too_large = archives.prepared(data, source)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = [own for own in book.sheets_metadata if own.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [own.name for own in listed]
    if wanted is None:
        shown = calamine.SheetVisibleEnum.Visible
        names = [own.name for own in listed if own.visible == shown] or names
    else:
        names = [_named(names, wanted, source)]
    for name in too_large.intersection(names):
        raise InputError(
            f"{source}: sheet {quote(name)} spans more than the limit of {archives.MOST_CELLS:,} "
            "cells. Copy the measurements to a new workbook, or save them as CSV."
        )
    sheets = {name: book.get_sheet_by_name(name) for name in names}
    with_numbers = {
        name: sheet
        for name, sheet in sheets.items()
        if any(any(map(numeral, row)) for row in _rows(sheet))
    }
    return with_numbers or {names[0]: sheets[names[0]]}


# A part with several features has its workbook read once for each.
_remembered = lru_cache(maxsize=1)(_candidates)


def _named(names: list[str], wanted: str, source: str) -> str:
    found = [name for name in names if words.fold(name) == words.fold(wanted)]
    found += [name for place, name in enumerate(names, 1) if str(place) == wanted]
    if not found:
        choices = listing(map(quote, names))
        raise InputError(f"{source}: there is no sheet {quote(wanted)}. Choose from: {choices}.")
    return found[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    width = sheet.end[1] + 1
    for row in sheet.iter_rows():  # from the first row, but from the first filled column
        yield [""] * (width - len(row)) + [_text(value) for value in row]


def _text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value).replace("\0", " ")
    return f"{value:.15g}" if value % 1 else f"{value:.0f}"  # the digits that Excel keeps
