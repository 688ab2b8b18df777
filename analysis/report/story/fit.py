"""What `fit` says of a column of readings."""

import math

from analysis.fitting import Fit
from analysis.fitting.order import chance_band
from analysis.report.formatting import NOT_APPLICABLE, exact, number, percent, plural
from analysis.report.story.parts import Finding, Headline, Story, Table
from simulator.process.dependence import LEAST_READINGS
from simulator.process.wander import Wander

_BATCHES = (10, 25, 50, 100, 250, 500, 1000)
_SMALL_BATCH = 50
_FEW_READINGS = 100  # with fewer, wander of the usual strength is often missed
_CAPABILITY_GAP = 1.1  # of the overall sd over the short-term one, to be worth a sentence


def fit_story(fit: Fit, limits: tuple[float, float] | None, unit: str) -> Story:
    tables = [_readings(fit, limits), _candidates(fit)]
    if limits:
        tables.insert(1, _capability(fit))
    if fit.order.wander:
        tables.append(_batches(fit, fit.order.wander, unit))
    findings = [
        Finding(fit.reason, figure="fit"),
        *(Finding(text, figure="order") for text in _order_findings(fit, unit)),
    ]
    subtitle = plural(fit.n, "reading") + _in(unit)
    return Story(subtitle, _verdict(fit), _headlines(fit, unit), findings, tables)


def _verdict(fit: Fit) -> Finding:
    if fit.order.alternates:
        return Finding("Large and small readings take turns, so replay them.", figure="order")
    shape = "No distribution is recommended, so draw from the readings themselves."
    if fit.best:
        mixed = fit.best.family == "mixture"
        family = "mixture of two normals" if mixed else f"{fit.best.family} distribution"
        shape = f"A {family} describes the readings."
    wander = " The sizes wander, so small batches match worse than their spread alone would say."
    return Finding(shape + wander * bool(fit.order.wander), figure="fit")


def _headlines(fit: Fit, unit: str) -> list[Headline]:
    def length(value: float, digits: int) -> str:
        return f"{number(value, digits)} {unit}".strip()

    # To a hundredth of an sd.
    digits = 2 + math.ceil(math.log10(max(abs(fit.mean) / fit.sd, 1))) if fit.sd else 8
    found = [Headline("Mean", length(fit.mean, digits))]
    if fit.sd is not None:
        short_term = fit.order.short_term_sd
        note = f"short-term: {length(short_term, 3)}" if short_term else ""
        found.append(Headline("SD (overall)", length(fit.sd, 3), note))
    if fit.ppk is not None:
        note = "" if fit.cpk is None else f"Cpk (short-term sd): {number(fit.cpk, decimals=2)}"
        found.append(Headline("Ppk (overall sd)", number(fit.ppk, decimals=2), note))
    if wander := fit.order.wander:
        found.append(Headline("Wander", percent(round(wander.share, 3)), "of the variance"))
    return found


def _order_findings(fit: Fit, unit: str) -> list[str]:
    order = fit.order
    if not fit.sd or order.sorted:
        return []
    if not order.score_correlation:
        return [f"It takes {LEAST_READINGS} readings to test whether the sizes wander."]
    consecutive = number(order.score_correlation[0], decimals=2)
    if order.alternates:
        return [
            f"Large and small readings take turns: consecutive ones correlate by {consecutive}. "
            "Two spindles in turn do that, and so does correcting the machine after every part. "
            "Cp and Cpk then understate what it can do."
        ]
    if order.wander is None and order.score_correlation[0] > chance_band(fit.n):
        return [
            f"No wander is proven, though consecutive readings correlate by {consecutive}, which "
            "is more than chance usually gives. More readings would tell."
        ]
    if order.wander is None:
        doubt = f" With under {_FEW_READINGS} readings it is easily missed."
        return [
            f"No wander shows: consecutive readings correlate by {consecutive}."
            + doubt * (fit.n < _FEW_READINGS)
        ]
    return [
        _wander_finding(order.wander, consecutive),
        _batch_finding(fit, order.wander, unit),
        *_capability_finding(fit),
    ]


def _wander_finding(wander: Wander, consecutive: str) -> str:
    quick, *slow = (plural(float(f"{parts:.2g}"), "part") for _, parts in wander.scales)
    scales = (
        f"time scales of about {quick} and {slow[0]}" if slow else f"a time scale of about {quick}"
    )
    return (
        f"The sizes wander: consecutive readings correlate by {consecutive}, and "
        f"{percent(round(wander.share, 3))} of the variance comes and goes on {scales}."
    )


def _batch_finding(fit: Fit, wander: Wander, unit: str) -> str:
    batch = max(size for size in _BATCHES if size <= min(fit.n, _SMALL_BATCH))
    strays, independent = (f"{text} {unit}".strip() for text in _strays(fit, wander, batch))
    return (
        f"So small batches match worse. The mean of {batch} consecutive parts strays by {strays} "
        f"(sd), not the {independent} of independent sizes, and no matching within the batch can "
        "take that out. Paste the `wander` line too, or a run will be too hopeful."
    )


def _capability_finding(fit: Fit) -> list[str]:
    short_term = fit.order.short_term_sd
    if not (fit.sd and short_term and fit.cpk and fit.ppk):
        return []
    if fit.ppk <= 0 or fit.sd < _CAPABILITY_GAP * short_term:
        return []
    return [
        f"Cpk ({number(fit.cpk, decimals=2)}) sees only the scatter from one part to the next. "
        f"What the process delivers, wander and all, is Ppk ({number(fit.ppk, decimals=2)})."
    ]


def _strays(fit: Fit, wander: Wander, batch: int) -> list[str]:
    """The sd of a batch's mean: with the wander, and without."""
    independent = fit.usual_sd / math.sqrt(batch)
    return [number(sd, 2) for sd in (independent * math.sqrt(wander.inflation(batch)), independent)]


def _readings(fit: Fit, limits: tuple[float, float] | None) -> Table:
    rows = [
        ["Mean", number(fit.mean, 8)],
        ["SD (overall)", _optional(fit.sd, 6)],
        ["SD (short-term)", _optional(fit.order.short_term_sd, 6)],
        ["Skewness", _optional(fit.skewness, 3)],
    ]
    if limits:
        rows += [
            ["Limits", " to ".join(exact(x) if math.isfinite(x) else "none" for x in limits)],
            ["Outside the limits", str(fit.outside)],
        ]
    note = "The short-term sd is from the steps between consecutive readings."
    return Table("Readings", ["", "Value"], rows, note)


def _capability(fit: Fit) -> Table:
    indices = {
        "Pp (overall sd)": fit.pp,
        "Ppk (overall sd)": fit.ppk,
        "Cp (short-term sd)": fit.cp,
        "Cpk (short-term sd)": fit.cpk,
    }
    rows = [[name, _optional(value, 4)] for name, value in indices.items()]
    return Table("Capability", ["", "Value"], rows)


def _candidates(fit: Fit) -> Table:
    rows = [
        [
            own.family,
            number(own.bic - fit.candidates[0].bic, decimals=1),
            "yes" if own.fits else "no",
        ]
        for own in fit.candidates
    ]
    headers = ["Family", "BIC above the best", "Fits"]
    return Table("Candidates", headers, rows, in_terminal=bool(rows))


def _batches(fit: Fit, wander: Wander, unit: str) -> Table:
    """No batch longer than the file, which cannot show how such a one would stray."""
    rows = [[f"{size:,}", *_strays(fit, wander, size)] for size in _BATCHES if size <= fit.n]
    title = "How far a batch's mean strays: its sd" + _in(unit)
    return Table(title, ["Parts in the batch", "With this wander", "If independent"], rows, "", 0)


def _in(unit: str) -> str:
    return f" in {'inches' if unit == 'in' else unit}" * bool(unit)


def _optional(value: float | None, digits: int) -> str:
    return NOT_APPLICABLE if value is None else number(value, digits)
