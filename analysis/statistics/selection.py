"""Which designs cannot be told from the best, and which are on the Pareto front."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

import numpy as np

from analysis.statistics.intervals import ALPHA, Estimate, mean_and_error, paired, special
from simulator.arrays import Floats
from simulator.errors import InputError
from simulator.outcomes.metrics import Metric, metric_of, unknown_metric

Verdict = Literal["met", "unsure", "missed"]

_PHRASES = {"≤": "<=", "≥": ">=", " at most ": "<=", " at least ": ">="}


@dataclass(frozen=True)
class Requirement:
    """A bound on a metric's mean."""

    metric: str
    at_most: bool
    value: float

    def __str__(self) -> str:
        return f"{self.metric} {'<=' if self.at_most else '>='} {self.value:.10g}"

    def judge(self, found: Estimate) -> Verdict:
        if found.mean is None:
            return "missed"
        sign = 1 if self.at_most else -1
        slack = 1e-12 * abs(self.value)
        lowest, highest = metric_of(self.metric).bounds
        # "No surplus" and the like ask for perfection: one miss is proof, and none is all there is.
        perfection = self.value == (lowest if self.at_most else highest)
        ends = (found.mean,) if perfection or found.ci is None else found.ci
        passes = [sign * (end - self.value) <= slack for end in ends]
        return "met" if all(passes) else "unsure" if any(passes) else "missed"


def parse_requirements(texts: Sequence[str]) -> list[Requirement]:
    """From texts such as "surplus <= 0" or "no surplus, yield at least 0.999"."""
    return [_parse(piece.strip()) for text in texts for piece in text.split(",")]


def _parse(text: str) -> Requirement:
    spelt = re.sub(r"^no\s+(\S+)$", r"\1 <= 0", text)
    for phrase, symbol in _PHRASES.items():
        spelt = spelt.replace(phrase, symbol)
    match = re.fullmatch(r"([^<>=]+?)\s*(<=|>=|==?)\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*(%?)", spelt)
    try:
        value = float(match[3]) / (100 if match[4] else 1) if match else math.nan
    except ValueError:
        value = math.nan
    if not match or not math.isfinite(value):
        raise InputError(
            f'require: cannot read "{text}". Write METRIC <= VALUE or METRIC >= VALUE, with a '
            'decimal point, as in "yield >= 0.999"; or "no surplus".'
        )
    name, relation = match[1], match[2]
    if fault := unknown_metric(name):
        raise InputError(f"require: {fault}")
    lowest, highest = metric_of(name).bounds
    if not lowest <= value <= highest:
        raise InputError(f'require: "{text}": {name} lies between {lowest:g} and {highest:g}.')
    if relation.startswith("="):
        if value not in (lowest, highest):
            raise InputError(f'require: "{text}": a mean is never exactly that. Use <= or >=.')
        relation = "<=" if value == lowest else ">="
    return Requirement(name, relation == "<=", value)


def overall(verdicts: Sequence[Verdict]) -> Verdict:
    return "missed" if "missed" in verdicts else "unsure" if "unsure" in verdicts else "met"


def screen(metric: Metric, values: Sequence[Floats], verdicts: Sequence[Verdict]) -> list[int]:
    """The designs that no other is shown to beat. The true best is among them 95% of the time.

    This is the screening of Nelson, Swann, Goldsman and Song (2001): one-sided paired t tests, each
    at 5% / (designs − 1). Only a design that surely meets the requirements can put another out.
    """
    sign = metric.sign
    entrants = [
        d for d, own in enumerate(values) if verdicts[d] != "missed" and not np.isnan(own).all()
    ]
    alpha = ALPHA / max(len(entrants) - 1, 1)
    means = {d: sign * np.nanmean(values[d]) for d in entrants}
    # The strongest rivals come first, so that most designs are put out at the first test.
    rivals = sorted((d for d in entrants if verdicts[d] == "met"), key=means.__getitem__)

    def beaten(d: int) -> bool:
        stronger = takewhile(lambda rival: means[rival] < means[d], rivals)
        return any(_p_worse(metric, sign * paired(values[d], values[r])) < alpha for r in stronger)

    return [d for d in entrants if not beaten(d)]


def _p_worse(metric: Metric, losses: Floats) -> float:
    """The one-sided p-value for a mean loss above zero."""
    n = len(losses)
    if n < 2 or not (losses > 0).any():
        return 1.0
    if metric.kind == "flag":  # the exact sign test, on the replications that differ
        return float(special.bdtrc(int((losses > 0).sum()) - 1, int((losses != 0).sum()), 0.5))
    mean, error = mean_and_error(losses)
    if error == 0:
        # A few equal differences can be luck when a metric moves in steps. Counting one more
        # replication as a tie gives t = n, on n degrees of freedom.
        return float(special.stdtr(n, -n))
    return float(special.stdtr(n - 1, -mean / error))


def pareto_front(points: Sequence[tuple[float | None, float | None]]) -> list[int]:
    """The points that no other matches on both counts and beats on one. Lower is better."""
    known = sorted((x, y, i) for i, (x, y) in enumerate(points) if x is not None and y is not None)
    front: list[int] = []
    last = (math.inf, math.inf)
    for x, y, index in known:
        if y < last[1] or (x, y) == last:
            front.append(index)
            last = (x, y)
    return front
