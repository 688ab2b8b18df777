"""The result of `fit`."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.fitting import fit_readings
from analysis.report.figures.canvas import save, styled
from analysis.report.figures.fitting import fit_chart
from analysis.report.formatting import NOT_APPLICABLE, exact, number, plural
from analysis.report.story.parts import Story, Table
from analysis.results.base import Printable
from analysis.storage.files import writing
from analysis.storage.manifest import strict
from simulator.arrays import Floats
from simulator.errors import InputError, suggest
from simulator.measurements import Measurements, miss_hint, read_measurements
from simulator.units import SYMBOLS, UNIT_SPELLINGS


class FitResult(Printable):
    """What `fit` found. `source` is the `empirical` table that would read the same values."""

    def __init__(
        self, found: Measurements, limits: tuple[float, float] | None, source: dict[str, Any]
    ):
        self._found, self._limits, self._source = found, limits or found.limits, source
        self._limits_from_file = limits is None and found.limits is not None
        self._fit = fit = fit_readings(found.values, found.rows, self._limits)
        self.n, self.mean, self.sd, self.skewness = fit.n, fit.mean, fit.sd, fit.skewness
        self.pp, self.ppk = fit.pp, fit.ppk

    @property
    def name(self) -> str:
        return self._found.column

    @property
    def best(self) -> dict[str, Any]:
        """The recommended distribution, as a scenario's `size` table."""
        return (
            self._fit.best.size if self._fit.best else {"distribution": "empirical", **self._source}
        )

    @property
    def size_line(self) -> str:
        """The line to paste into a scenario."""
        return f"size = {_inline(self.best)}"

    @property
    def candidates(self) -> pd.DataFrame:
        """A row per family, best first: `family`, `bic`, whether it `fits`, and `size`."""
        return pd.DataFrame(self._candidates(), columns=["family", "bic", "fits", "size"])

    @property
    def warnings(self) -> list[str]:
        found = list(self._fit.warnings)
        if self._limits and self._fit.outside == self.n:
            finite = [limit for limit in self._limits if abs(limit) < float("inf")]
            nominal = sum(finite) / len(finite)
            hint = miss_hint(self._found.values, nominal, *self._limits, self._found.unit or "mm")
            found.append(f"Every reading is outside the limits. {hint}")
        return found

    @property
    def notes(self) -> list[str]:
        """What was read, and then the warnings."""
        stated = ["The limits are those that the file states."] * self._limits_from_file
        return [self._found.describe(), *stated, *self.warnings]

    def save_figure(self, folder: str | Path) -> Path:
        """Write the histogram and Q-Q plot as fit.png and fit.svg."""
        folder, found = Path(folder), self._found
        with writing(folder), styled():
            folder.mkdir(parents=True, exist_ok=True)
            save(
                fit_chart(found.column, self._symbol, found.values, self._fit, self._limits), folder
            )
        return folder / "fit.png"

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        own = ("n", "mean", "sd", "skewness", "pp", "ppk", "best", "size_line", "warnings", "notes")
        return {
            **{key: getattr(self, key) for key in own},
            "candidates": self._candidates(),
            "column": self._found.column,
            "unit": self._found.unit,
            "limits": strict(self._limits),
            "outside": self._fit.outside,
            "resolution": self._fit.resolution,
            "skipped": [{"row": row, "why": why} for row, why in self._found.skipped],
        }

    @property
    def _symbol(self) -> str:
        return SYMBOLS.get(self._found.unit or "", self._found.unit or "")

    def _candidates(self) -> list[dict[str, Any]]:
        return [
            {"family": own.family, "bic": own.bic, "fits": own.fits, "size": own.size}
            for own in self._fit.candidates
        ]

    @property
    def _story(self) -> Story:
        fit = self._fit
        figures = {
            "Mean": number(fit.mean, 8),
            "SD": _optional(fit.sd, 6),
            "Skewness": _optional(fit.skewness, 3),
        }
        if self._limits:
            figures |= {
                "Limits": " to ".join(
                    exact(x) if abs(x) < float("inf") else "none" for x in self._limits
                ),
                "Outside the limits": str(fit.outside),
                "Pp (overall sd)": _optional(fit.pp, 4),
                "Ppk (overall sd)": _optional(fit.ppk, 4),
            }
        ranked = [
            [
                own.family,
                number(own.bic - fit.candidates[0].bic, decimals=1),
                "yes" if own.fits else "no",
            ]
            for own in fit.candidates
        ]
        tables = [
            Table("Readings", ["", "Value"], [list(row) for row in figures.items()]),
            Table(
                "Candidates",
                ["Family", "BIC above the best", "Fits"],
                ranked,
                in_terminal=bool(ranked),
            ),
        ]
        return Story(
            plural(fit.n, "reading") + f" in {self._symbol}" * bool(self._symbol),
            [fit.reason],
            tables,
        )


def _optional(value: float | None, digits: int) -> str:
    return NOT_APPLICABLE if value is None else number(value, digits)


def _inline(value: Any) -> str:
    """TOML on one line, which TOML writers do not offer."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(inner)}" for key, inner in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False)


def fit_file(
    path: Path,
    column: str | None,
    sheet: str | None,
    unit: str | None,
    limits: tuple[float, float] | None,
) -> FitResult:
    found = read_measurements(path, column=column, sheet=sheet, to_unit=_checked(unit))
    source = {"file": path.absolute().as_posix(), "column": column or found.column}
    return FitResult(found, limits, source | ({"sheet": sheet} if sheet else {}))


def fit_values(
    values: Floats, name: str | None, unit: str | None, limits: tuple[float, float] | None
) -> FitResult:
    found = Measurements(
        source="the values given",
        column=name or "values",
        values=values,
        rows=np.arange(1, len(values) + 1),
        ids=None,
        id_column=None,
        unit=_checked(unit),
        limits=None,
        skipped=(),
        notes=(),
    )
    return FitResult(found, limits, {"values": values.tolist()})


def _checked(unit: str | None) -> str | None:
    unit = UNIT_SPELLINGS.get(unit or "", unit)
    if unit is not None and unit not in SYMBOLS:
        raise InputError(f'unknown unit "{unit}". {suggest(unit, SYMBOLS)}')
    return unit
