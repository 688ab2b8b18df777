"""What was read from a measurement file, and the account of it."""

from dataclasses import dataclass

import numpy as np

from simulator.arrays import Floats, Ints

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

    def describe(self) -> str:
        """One short paragraph on what was read and what was skipped."""
        count = len(self.values)
        text = f'{self.source}: read {count:,} value{"s" * (count != 1)} of "{self.column}"'
        if self.unit:
            text += f" in {self.unit}"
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
        return " ".join([*sentences, *self.notes])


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
