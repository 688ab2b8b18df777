"""What was read from a measurement file, and the account of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from simulator.arrays import Floats, Ints
from simulator.measurements.request import quote

_MOST_RANGES = 5
_MOST_REASONS = 6


@dataclass(frozen=True)
class Measurements:
    """The readings of one feature. Where a row holds several, they follow one another."""

    source: str  # the path as given
    column: str  # without its unit suffix
    values: Floats  # in file order, in `unit`
    rows: Ints  # of each value, from 1, as an editor or Excel shows it
    ids: list[str] | None  # None unless ids were asked for and the file has them
    id_column: str | None
    unit: str | None  # None if unknown
    limits: tuple[float, float] | None  # as the file itself states them; one may be infinite
    skipped: tuple[tuple[int, str], ...]  # (row, why)
    notes: tuple[str, ...]
    columns: tuple[str, ...] = ()  # what `column` must name to read the same again
    where: Mapping[str, list[str]] = field(default_factory=dict)  # the texts of the rows read

    def describe(self) -> str:
        """One short paragraph on what was read and what was skipped."""
        count = len(self.values)
        text = f'{self.source}: read {count:,} value{"s" * (count != 1)} of "{self.column}"'
        if self.unit:
            text += f" in {'inches' if self.unit == 'in' else self.unit}"
        if count:
            text += f" from {_ranges(self.rows)}"
        if self.id_column:
            text += f', with ids from "{self.id_column}"'
        sentences = [text + "."]

        by_reason: dict[str, list[int]] = {}
        for row, why in self.skipped:
            by_reason.setdefault(why, []).append(row)
        reasons = [f"{_ranges(np.array(rows))} ({why})" for why, rows in by_reason.items()]
        if len(reasons) > _MOST_REASONS:
            others = sum(len(rows) for rows in list(by_reason.values())[_MOST_REASONS:])
            reasons[_MOST_REASONS:] = [f"{others:,} more"]
        if reasons:
            sentences.append(f"Skipped {'; '.join(reasons)}.")
        if self.where:
            tests = (
                f"{quote(name)} is {' or '.join(map(quote, texts))}"
                for name, texts in self.where.items()
            )
            sentences.append(f"Read only where {' and '.join(tests)}.")
        return " ".join([*sentences, *self.notes])


def describe_together(found: Iterable[Measurements]) -> list[str]:
    """Of one file. Features that differ only in their column, or in their `where`, share one."""
    by_rest: dict[str, list[Measurements]] = {}
    for own in found:
        by_rest.setdefault(replace(own, column="").describe(), []).append(own)
    by_column: dict[object, list[Measurements]] = {}
    for same in by_rest.values():
        own = replace(same[0], column='", "'.join(own.column for own in same))
        key = own.column, own.unit, own.id_column, own.skipped, own.notes, *own.where
        by_column.setdefault(key, []).append(own)
    return [_pooled(same).describe() for same in by_column.values()]


def _pooled(same: list[Measurements]) -> Measurements:
    return replace(
        same[0],
        values=np.concatenate([own.values for own in same]),
        rows=np.sort(np.concatenate([own.rows for own in same])),
        where={name: [*dict.fromkeys(o.where[name][0] for o in same)] for name in same[0].where},
    )


def ids_within_rows(ids: list[str] | None, rows: Ints, columns: list[str]) -> list[str]:
    """An id for each of several readings in a row, such as "A7/r2", or "12/r2" in row 12."""
    labels = ids if ids is not None else list(map(str, rows.tolist()))
    return [label and f"{label}/{column}" for label, column in zip(labels, columns, strict=True)]


def _ranges(rows: Ints) -> str:
    """Ascending row numbers as "rows 1-3, 7"."""
    rows = rows[np.r_[True, rows[1:] != rows[:-1]]]
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.r_[0, breaks + 1]], rows[np.r_[breaks, -1]]
    shown = zip(firsts[:_MOST_RANGES], lasts[:_MOST_RANGES], strict=True)
    text = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in shown)
    if len(firsts) > _MOST_RANGES:
        text += f" and {np.count_nonzero(rows >= firsts[_MOST_RANGES]):,} more up to {rows[-1]}"
    return f"row{'s' * (len(rows) > 1)} {text}"
