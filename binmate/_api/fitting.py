"""`fit`."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from analysis.results.fitted import FitResult, fit_file, fit_values
from analysis.storage.claims import claimed
from binmate._api.loading import FilePath
from simulator.errors import InputError


def fit(
    data: FilePath | Iterable[float],
    *,
    column: str | Sequence[str] | None = None,
    sheet: str | None = None,
    where: Mapping[str, str] | None = None,
    rows: Sequence[int] | None = None,
    unit: str | None = None,
    limits: Sequence[float] | None = None,
    out: FilePath | None = None,
) -> FitResult:
    """Describe the measurements in a file, or in a sequence, and find a distribution for them.

    `column`, `sheet`, `where` and `rows` choose from a file, as the same keys of a scenario do.
    With `unit`, readings whose file states another unit are converted to it. One of the two
    `limits` may be infinite. `out` is a folder for the report.
    """
    pair = _limits(limits)
    if isinstance(data, str | os.PathLike):
        choices = {"column": column, "sheet": sheet, "where": where, "rows": rows}
        result = fit_file(Path(data), choices, unit, pair)
    elif where or rows or not isinstance(column, str | None):
        raise InputError("where, rows and several columns choose from a file, not from numbers.")
    else:
        try:
            values = np.fromiter(data, float)
        except (TypeError, ValueError) as error:
            raise InputError(
                f"fit takes a file's path or a sequence of numbers: {error}."
            ) from None
        result = fit_values(values, column, unit, pair)
    if out is not None:
        with claimed(Path(out)):
            result.write_report(Path(out))
    return result


def _limits(limits: Sequence[float] | None) -> tuple[float, float] | None:
    if limits is None:
        return None
    if len(limits) != 2 or not limits[0] < limits[1] or all(map(math.isinf, limits)):
        raise InputError(
            f"limits must be a lower and then a higher number, at most one of them infinite, "
            f"not {' '.join(map(str, limits))}."
        )
    return float(limits[0]), float(limits[1])
