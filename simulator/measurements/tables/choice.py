"""Which columns hold the readings, and which the ids."""

from collections.abc import Sequence

import numpy as np

from simulator.errors import InputError
from simulator.measurements.cells import words
from simulator.measurements.cells.lengths import MICROMETRES
from simulator.measurements.request import Answer, Request, quote
from simulator.measurements.tables import columns
from simulator.measurements.tables.columns import Column


def measured_columns(every: Sequence[Column], request: Request) -> list[Column]:
    """The columns of readings: one, unless a row holds several readings of one feature."""
    if len(request.columns) > 1:
        return columns.several(request.columns, every, request.source)
    if request.columns:
        (name,) = request.columns
        found = columns.named(every, name, request.source)
        subgroup = columns.numbered(found)  # one name over 1, 2, 3
        if not subgroup:
            return [columns.only(found, name, request.source)]
        plain = True
    else:
        found = _plausible(every, request)
        if len(found) == 1:
            return found
        subgroup = columns.numbered(found)
        plain = len(subgroup) == len(found) > 2 and _labelled_as_subgroups(every, subgroup)
    if not _alike(subgroup):
        raise columns.which(found, every, request)
    # On a pick list, three readings of one part would pass for three parts.
    if plain and request.asker != "stock":
        return subgroup
    keys = [columns.key_of(column, every) for column in subgroup]
    meaning = f"{quote(subgroup[0].name)} to {quote(subgroup[-1].name)} as one sample"
    raise columns.which(found, every, request, Answer(meaning, "column", keys))


def _plausible(every: Sequence[Column], request: Request) -> list[Column]:
    taken = chosen_by(every, request)
    if request.id_column:
        taken += columns.named(every, request.id_column, request.source)
    candidates = [own for own in every if own not in taken and not _is_bookkeeping(own)]
    numeric = [own for own in candidates if own.is_numeric]
    measured = [own for own in numeric if not own.counts_rows and not own.states_a_setting]
    # Failing a column of numbers, the one that should be: its first bad cell is the best message.
    faulty = [own for own in candidates if own not in numeric and _is_faulty(own)]
    if found := (measured + faulty) or numeric or candidates or (len(every) == 1 and list(every)):
        return found
    raise request.ask(
        f"no column looks like readings. Name the column: {columns.listed(every)}.",
        [Answer(quote(own.name), "column", columns.key_of(own, every)) for own in every],
    )


def chosen_by(every: Sequence[Column], request: Request) -> list[Column]:
    """The columns that `where` chooses by."""
    return [own for name in request.where for own in columns.named(every, name, request.source)]


def _is_bookkeeping(column: Column) -> bool:
    if column.unit:
        return column.unit not in MICROMETRES
    if words.is_circumstance(column.name) or words.UNIT.fullmatch(column.name):
        return True
    # "ID" also stands for inner diameter.
    return bool(words.id_rank(column.name)) and not column.has_fractions


def _is_faulty(column: Column) -> bool:
    """Whether a column that is mostly not numbers was still meant to be."""
    spoilt = sum(
        bool(words.NO_READING.fullmatch(cell[:200]))
        and any(map(str.isdigit, cell))
        and not words.DATE_OR_TIME.fullmatch(cell)
        for cell in column.sample
    )
    return bool(column.sample) and (column.unit is not None or 2 * spoilt > len(column.sample))


def _labelled_as_subgroups(every: Sequence[Column], subgroup: Sequence[Column]) -> bool:
    """Whether the rows have labels, and not those of parts: these would have several features."""
    labels = [own for own in every if own not in subgroup]
    of_parts = [
        own for own in labels if own.id_rank or (own.holds_codes and own.is_mostly_distinct)
    ]
    return bool(labels) and all(words.is_circumstance(own.name) for own in of_parts)


def _alike(subgroup: Sequence[Column]) -> bool:
    """Whether the columns could come from one process: their means agree within 3 errors."""
    samples = [own.numbers for own in subgroup]
    if not samples or not all(samples) or len({own.unit for own in subgroup}) > 1:
        return False
    with np.errstate(all="ignore"):
        means = np.array([np.mean(own) for own in samples])
        error = np.sqrt(np.mean([np.var(own) / max(1, len(own) - 1) for own in samples]))
        return bool(np.all(np.abs(means - means.mean()) <= 3 * error))


def id_column(
    every: Sequence[Column], measured: Sequence[Column], request: Request
) -> Column | None:
    """The column of ids: the named one, or the only plausible one."""
    source, value = request.source, measured[0]
    if (name := request.id_column) is not None:
        found = [own for own in columns.named(every, name, source) if own not in measured]
        if not found:
            raise InputError(f"{source}: {quote(name)} holds the readings. Name another id column.")
        return columns.only(_beside(found, value, every), name, source)
    # A column that `where` has narrowed to one value names the feature, even if it is headed "id".
    taken = [*measured, *(own for own in chosen_by(every, request) if len(set(own.sample)) == 1)]
    others = [own for own in every if own not in taken and not own.unit and not own.has_fractions]
    for test in (
        lambda own: own.id_rank == 2,
        lambda own: own.id_rank == 1 and own.is_mostly_distinct,
        lambda own: (
            own.holds_codes and own.is_mostly_distinct and not words.is_circumstance(own.name)
        ),
        lambda own: not own.labels and own.counts_rows,
    ):
        if found := _beside(list(filter(test, others)), value, every):
            if len(found) > 1:
                found = [own for own in found if own.is_mostly_distinct]
            return found[0] if len(found) == 1 else None
    return None


def _beside(found: list[Column], value: Column, every: Sequence[Column]) -> list[Column]:
    """Of a column that is repeated for each feature, the copy that goes with `value`."""
    if len(found) < 2 or len({words.fold(column.name) for column in found}) > 1:
        return found
    ids_lead = found[0].position < value.position and not any(
        column.position < found[0].position and column.has_fractions for column in every
    )
    if ids_lead:
        return [column for column in found if column.position < value.position][-1:]
    return [column for column in found if column.position > value.position][:1] or found
