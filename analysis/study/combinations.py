"""From a scenario's `[compare]` table to validated designs, before any of them runs."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

from analysis.report.formatting import describe_settings, listing
from analysis.statistics.selection import parse_requirements
from simulator.ceilings import MAX_DESIGNS
from simulator.errors import InputError, suggest
from simulator.line.build import BuiltLine, LineBuilder
from simulator.outcomes.metrics import TOP_METRICS, metric_of, split_key
from simulator.product.fit import ONLY_FIT
from simulator.scenario import keys
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario


@dataclass(frozen=True, eq=False)
class Prepared:
    settings: dict[str, Any]
    line: BuiltLine


def prepare(scenario: Scenario) -> list[Prepared]:
    """Every combination of the varied keys, the last key changing fastest."""
    study = scenario.compare
    vary = study.vary if study else {}
    with explained(scenario.label):
        _check_vary(vary)
    base = scenario.with_settings({"compare": None}) if study else scenario
    builder, designs = LineBuilder(), []
    for values in itertools.product(*vary.values()):
        settings = dict(zip(vary, keys.plain(values), strict=True))
        try:
            designs.append(Prepared(settings, builder.build(base.with_settings(settings))))
        except InputError as error:
            if not settings:
                raise
            raise InputError(
                f"{error}\n(in the design with {describe_settings(settings, full=True)})"
            ) from None
    with explained(scenario.label):
        check_aims(scenario, designs)
    return designs


def _check_vary(vary: dict[str, tuple[Any, ...]]) -> None:
    for key, values in vary.items():
        steps = keys.split(key)
        if not values:
            raise InputError(f"vary: {key} has no values.")
        if steps[0] in ("unit", "compare") or steps[:2] == ["run", "precision"]:
            raise InputError(f"vary: {key} holds for the whole study, and cannot be varied.")
    if (count := math.prod(map(len, vary.values()))) > MAX_DESIGNS:
        raise InputError(f"vary: this makes {count:,} designs; the limit is {MAX_DESIGNS:,}.")


def check_aims(scenario: Scenario, designs: list[Prepared]) -> None:
    """The metrics that the study is steered by must be ones that it will have."""
    study, precision = scenario.compare, scenario.run.precision
    wanted = [("run.precision", precision.metric)] if precision else []
    if study:
        wanted += [("require", need.metric) for need in parse_requirements(study.require)]
    if study and study.best:
        wanted.append(("best", study.best))
        if metric_of(study.best).better is None:
            usable = ", ".join(name for name in TOP_METRICS if metric_of(name).better)
            raise InputError(
                f"best: neither more nor less {study.best} is better. Use one of: {usable}."
            )
    for where, metric in wanted:
        lacks = [_lack(metric, design.line) for design in designs]
        if all(lacks):
            raise InputError(f"{where}: {metric} {lacks[0]}")


def _lack(key: str, line: BuiltLine) -> str | None:
    """Why this design has no such metric, as the end of a sentence."""
    outline, (name, metric) = line.outline, split_key(key)
    names = [fit.name for fit in outline.fits]
    if name is not None and name not in names:
        return f"names no fit of this scenario. {suggest(name, names)}"
    if name is None and len(names) > 1 and metric_of(key).of_a_fit and not key.endswith("yield"):
        choices = listing((f"fits.{own}.{metric}" for own in names), 4)
        return (
            f"belongs to one fit, and there are several: {choices}. For them all, use worst_share."
        )
    fits = [fit for fit in outline.fits if name in (None, fit.name)]
    if metric.endswith(("yield", "ppk", "grades", "misses")) and not any(f.limits for f in fits):
        table = "assembly" if names == [ONLY_FIT] else f"fits.{fits[0].name}"
        return f"needs {table}.limits."
    if metric == "beyond_grades" and not any(fit.grades for fit in fits):
        return "needs a component with grades."
    if metric in ("misses", "oldest_in_pool") and line.model.method.rule is None:
        return 'needs a method that works a part at a time, such as "densest-fit".'
    if metric == "cost_per_good" and line.model.costs is None:
        return "needs a [costs] table."
    if metric == "guaranteed_range" and not outline.binned:
        return "needs a method that mates bins."
    return None
