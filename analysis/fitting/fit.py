"""From readings to summary figures, ranked candidates and a recommendation."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.fitting import checks
from analysis.fitting.candidate import Candidate
from analysis.fitting.cells import gauge_step, group
from analysis.fitting.families import FAMILIES
from analysis.fitting.likelihood import fits_well, maximise
from analysis.fitting.order import Order, study_order
from simulator.arrays import Floats, Ints
from simulator.errors import InputError
from simulator.outcomes import capability

_LEAST_TO_FIT = 10
_LEAST_TO_RECOMMEND = 30
_LEAST_DISTINCT = 4
_VERY_STRONG = 10.0  # a difference in BIC


@dataclass(frozen=True)
class Fit:
    """What a column of readings says about its process. None marks an undefined figure."""

    n: int
    mean: float
    sd: float | None  # with n - 1
    skewness: float | None  # adjusted for n, as spreadsheets give it
    pp: float | None
    ppk: float | None
    cp: float | None  # by the short-term sd, where Pp and Ppk go by the overall one
    cpk: float | None
    outside: int | None  # readings exactly on a limit are inside
    resolution: float | None  # the gauge step seen in the readings
    order: Order
    usual_sd: float  # without gross outliers
    candidates: tuple[Candidate, ...]  # lowest BIC first
    best: Candidate | None  # None recommends `empirical`
    reason: str
    warnings: tuple[str, ...]


def fit_readings(values: Floats, rows: Ints, limits: tuple[float, float] | None) -> Fit:
    """Describe readings in file order. `rows` names them in warnings; a limit may be infinite."""
    n = len(values)
    if not n or not np.isfinite(values).all():
        raise InputError("Fitting needs at least one reading, and every reading must be finite.")
    # Differences in the last bits of a float are not spread.
    varies = np.ptp(values) > max(1e-13 * np.abs(values).max(), 1e-100)
    mean = float(values.mean() if varies else values[0])
    sd = float(values.std(ddof=1)) if varies else 0.0
    skewness = None
    if varies and n > 2:
        skewness = float(np.sum(((values - mean) / sd) ** 3)) * n / ((n - 1) * (n - 2))
    step = gauge_step(values) if varies else None
    far = checks.outliers(values, step) if varies else []

    order = study_order(values) if varies else Order()
    # How many independent readings would tell the families apart as well. Each has a free mean
    # and sd, so they differ from the third moment on.
    worth = max(round(n / order.wander.inflation(n, power=3)), 2) if order.wander else n
    candidates = _candidates(values, mean, sd, step, worth) if varies and n >= _LEAST_TO_FIT else ()
    best, reason = _recommend(candidates, n, worth, len(np.unique(values)) if varies else 1)
    if far and best and best.family == "mixture":
        best, reason = None, "A mixture would spend a whole mode on the outliers, so none will do."
    if order.alternates:
        best, reason = None, "No distribution keeps the order of these readings, so replay them."
    warnings: list[str | None] = []
    if varies:
        warnings = [
            checks.outlier_warning(values, rows, far),
            checks.gauge_warning(values, sd, step, limits),
            checks.SORTED
            if order.sorted
            else checks.drift_warning(values, rows, sd, bool(order.wander)),
        ]
    elif n > 1:
        warnings = ["All readings are equal: the gauge is too coarse to show any spread."]
    short_term = order.short_term_sd or 0.0
    return Fit(
        n=n,
        mean=mean,
        sd=sd if n > 1 else None,
        skewness=skewness,
        pp=capability.pp(sd, *limits) if limits else None,
        ppk=capability.ppk(mean, sd, *limits) if limits else None,
        cp=capability.pp(short_term, *limits) if limits else None,
        cpk=capability.ppk(mean, short_term, *limits) if limits else None,
        outside=_outside(values, *limits) if limits else None,
        resolution=step,
        order=order,
        usual_sd=float(np.delete(values, far).std(ddof=1)) if far else sd,
        candidates=candidates,
        best=best,
        reason=reason,
        warnings=tuple(filter(None, warnings)),
    )


def _outside(values: Floats, lower: float, upper: float) -> int:
    slack = 1e-13 * np.abs(values)  # a limit computed as 35 + 0.018 is not quite 35.018
    return int(np.count_nonzero((values + slack < lower) | (values - slack > upper)))


def _candidates(
    values: Floats, mean: float, sd: float, step: float | None, worth: int
) -> tuple[Candidate, ...]:
    cells = group(values, mean, sd, step)
    # Readings that wander repeat each other. Counted in full, chance lumps would pass for modes.
    evidence = replace(cells, counts=cells.counts * worth / cells.n)
    candidates = []
    for family in FAMILIES:
        parameters, log_likelihood = maximise(family, cells)
        # Per unit of length, which makes the BIC comparable with that of a fit to densities.
        log_likelihood -= cells.n * math.log(cells.width * sd)
        bic = len(parameters) * math.log(worth) - 2 * log_likelihood * worth / cells.n
        size = family.size(parameters, mean, sd)
        fits = fits_well(family, parameters, evidence)
        candidates.append(Candidate(family.name, size, float(bic), fits))
    return tuple(sorted(candidates, key=lambda candidate: candidate.bic))


def _recommend(
    candidates: tuple[Candidate, ...], n: int, worth: int, distinct: int
) -> tuple[Candidate | None, str]:
    if n < _LEAST_TO_RECOMMEND:
        return None, (
            f"Choosing a distribution takes at least {_LEAST_TO_RECOMMEND} readings, "
            f"and there {'is' if n == 1 else 'are'} only {n}."
        )
    if distinct < _LEAST_DISTINCT:
        return None, (
            f"The readings take only {distinct} distinct value{'s' * (distinct > 1)}, "
            "too few to show the shape of a distribution."
        )
    if worth < _LEAST_TO_RECOMMEND:
        return None, (
            f"Choosing a distribution takes at least {_LEAST_TO_RECOMMEND} independent readings, "
            f"and these {n:,} wander so much that they are worth only about {worth}."
        )
    leader = candidates[0]
    if leader.fits:
        return leader, f"The {leader.family} has the lowest BIC and passes the check of fit."
    for candidate in candidates:
        if candidate.fits and candidate.bic - leader.bic < _VERY_STRONG:
            return candidate, (
                f"The {candidate.family} passes the check of fit, which the {leader.family}, "
                "with a slightly lower BIC, does not."
            )
    return None, f"Even the {leader.family}, with the lowest BIC, fails the check of fit."
