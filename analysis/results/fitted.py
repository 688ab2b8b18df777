"""The result of `fit`."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.fitting import fit_readings
from analysis.fitting.wander import wander_table
from analysis.report.figures.canvas import Chart
from analysis.report.figures.fitting import fit_chart
from analysis.report.figures.order import order_chart
from analysis.report.page import Listing, save_charts, write_report
from analysis.report.story.fit import fit_story
from analysis.report.story.parts import Story
from analysis.results.base import Printable
from analysis.storage.files import drafting, writing
from analysis.storage.manifest import strict
from simulator.arrays import Floats
from simulator.errors import InputError, suggest
from simulator.measurements import Measurements, miss_hint, read_measurements
from simulator.spelling import toml_value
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
        self.short_term_sd, self.cp, self.cpk = fit.order.short_term_sd, fit.cp, fit.cpk
        self.autocorrelation = list(fit.order.autocorrelation)  # from lag 1

    @property
    def name(self) -> str:
        return self._found.column

    @property
    def best(self) -> dict[str, Any]:
        """The recommended distribution, as a scenario's `size` table."""
        if self._fit.best:
            return self._fit.best.size
        replay = {"order": "as-measured"} if self._fit.order.alternates else {}
        return {"distribution": "empirical", **self._source, **replay}

    @property
    def wander(self) -> dict[str, float] | None:
        """A scenario's `wander` table, if the sizes wander."""
        wander = self._fit.order.wander
        return wander_table(wander) if wander else None

    @property
    def size_line(self) -> str:
        return f"size = {toml_value(self.best)}"

    @property
    def to_paste(self) -> str:
        """The line for `size` and, if the sizes wander, that for `wander`."""
        return self.size_line + (f"\nwander = {toml_value(self.wander)}" if self.wander else "")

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
        """Write the histogram and Q-Q plot as fit.png, and the run chart and autocorrelation as
        order.png; each also as SVG."""
        folder = Path(folder)
        with writing(folder), drafting(folder) as draft:
            save_charts(self._charts(), draft)
        return folder / "fit.png"

    def write_report(self, folder: str | Path) -> Path:
        """Write report.html into a folder, and beside it the files of `save_figure`."""
        listing = Listing("Lines for a scenario", "These go under a component.", self.to_paste)
        charts = self._charts()
        return write_report(Path(folder), self.name, self._story, charts, listing, figures=".")

    def _charts(self) -> Iterator[Chart]:
        for draw in (fit_chart, order_chart):
            yield draw(self.name, self._symbol, self._found.values, self._fit, self._limits)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        own = (
            *("n", "mean", "sd", "skewness", "pp", "ppk", "short_term_sd", "cp", "cpk"),
            *("best", "wander", "size_line", "to_paste", "autocorrelation"),
            *("findings", "warnings", "notes"),
        )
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
        return replace(fit_story(self._fit, self._limits, self._symbol), notes=self.notes)


def fit_file(
    path: Path, choices: dict[str, Any], unit: str | None, limits: tuple[float, float] | None
) -> FitResult:
    """`choices` has the keys that choose from the file: column, sheet, where and rows."""
    found = read_measurements(path, to_unit=_checked(unit), **choices)
    column = found.columns[0] if len(found.columns) == 1 else list(found.columns)
    given = {key: value for key, value in choices.items() if value}
    source = {"file": path.absolute().as_posix(), **given, "column": column}
    return FitResult(found, limits, source)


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
