"""Why a simulated line's result is poor, or missing, where that is known.

Each cause is a clause, so that a run can say it of its line, and a comparison of any design.
"""

import math
from collections.abc import Iterator
from statistics import NormalDist

from analysis.report.formatting import capital, duration, number, percent, plural, quoted
from analysis.report.story import flow
from analysis.report.story.parts import Finding
from analysis.report.story.run_tables import formats_of
from analysis.statistics.batching import short_batches
from analysis.statistics.design_sample import Design
from analysis.statistics.steadiness import piles
from simulator.outcomes.records import FitOutline

_CHOOSE_NOTHING = ("fifo", "same-bin")  # the size of a batch does not change their fits
_FEWEST_DRAWS = 100  # below this, ln(n) understates the longest of n waits
_FEW_REJECTS = 0.001  # of the assemblies
_LONGER = "Lower matching.batch_size, set matching.max_wait, or run for longer."


def in_a_run(design: Design) -> Iterator[Finding]:
    """Each with what to do about it."""
    if clause := never_filled(design):
        mend = "Lower matching.pool, or run for longer." if design.lacking("batches") else _LONGER
        yield Finding(f"{_sentence(clause)} {mend}", True, "stock")
    elif clause := too_few_batches(design):
        yield Finding(f"{_sentence(clause)} {_LONGER}", True, "stock")
    if design.stops:
        yield Finding(
            "A machine whose bin is full of parts without a mate waits for ever. Give the bins "
            'more room, or let matching.on_deadlock = "purge" clear them.',
            True,
            "replay",
        )
    if clause := shrunken_batches(design):
        text = f"{_sentence(clause)} The fewer the parts to choose from, the wider the fit."
        yield Finding(text, True, "replay")
    if clause := off_centre(design):
        check = ", and check the gauges' bias" * design.outline.misreads
        text = f"Matching that builds every part cannot move the mean: re-aim a process{check}."
        yield Finding(f"{_sentence(clause)} {text}", True, "stackup")
    if clause := stranded(design):
        yield Finding(f'{_sentence(clause)} Compare "oldest-fit" and "densest-fit".', True, "stock")
    if clause := unseen_rejects(design):
        text = f'{_sentence(clause)} Compare "best-fit", which aims at the target.'
        yield Finding(text, True, "stackup")
    empty, runs = int((design.values("assemblies") == 0).sum()), len(design.replications)
    if 0 < empty < runs:
        text = f"{empty} of {runs} replications built nothing; the stack-ups are the others'."
        yield Finding(text, True)


def never_filled(design: Design) -> str | None:
    if design.mean("deadlocks") or design.stops:
        return None
    if design.mean("batches") == 0:
        return "no batch fills in the time that counts"
    unserved = design.balances and all(own.matched is None for own in design.balances)
    if unserved and design.mean("oldest_in_pool") and not flow.blocked(design):
        return "the pools do not fill in the time that counts"
    return None


def still_filling(design: Design) -> str | None:
    if design.piles_up or not (found := piles(design)):
        return None
    return (
        f"{flow.growth(design, found)}; the run ends before its bins fill, so the stock is "
        "understated"
    )


def too_few_batches(design: Design) -> str | None:
    if not design.balances or not design.mean("batches"):
        return None
    names = {"throughput": "the assemblies an hour", "wip": "the parts in the line"}
    rates = " or ".join(name for key, name in names.items() if design.lacking(key))
    return f"the time that counts holds too few batches to tell {rates}" if rates else None


def shrunken_batches(design: Design) -> str | None:
    short = short_batches(design)
    if short is None or design.outline.method in _CHOOSE_NOTHING:
        return None
    causes = []
    if short.by_max_wait:
        causes.append(f"matching.max_wait cuts {percent(short.by_max_wait)} of them short")
        backlog = [own.component for own in piles(design) if own.cause == "faster"]
        if not backlog and not short.by_full_bins:
            backlog = list(flow.blocked(design))  # it has grown as far as its bins allow
        if backlog:
            causes[-1] += f", as the backlog of {quoted(backlog)} is soon overdue"
    if short.by_full_bins:
        causes.append(f"full bins cut {percent(short.by_full_bins)} of them short")
    size = f"{plural(short.mean_size, 'part')} of each component"
    if any(own.per_assembly > 1 for own in design.outline.components.values()):
        size = f"the parts for {plural(short.mean_size, 'assembly')}"
    return (
        f"batches have shrunk to {size} on average, not the {short.wanted:,} asked for: "
        + ", and ".join(causes)
    )


def off_centre(design: Design) -> str | None:
    """The fit that loses most by its mean, of those that centring would spare many rejects."""
    gains = {f: gain for f in range(len(design.fits)) if (gain := _gain_by_centring(design, f))}
    if not gains:
        return None
    f = max(gains, key=gains.__getitem__)
    fit, formats = design.outline.fits[f], formats_of(design, f)
    mean, middle = (
        f"{formats.place(own)} {formats.position.symbol}"
        for own in (design.mean(design.key("mean", f)) or 0, _middle(fit))
    )
    what = f'the fit "{fit.name}"' if len(design.fits) > 1 else "the stack-up"
    return f"{what} is off centre: its mean is {mean}, and the middle of its limits {middle}"


def _gain_by_centring(design: Design, f: int) -> float:
    """In yield, if the stack-up were normal; 0 unless that is a third of the rejects or more."""
    fit, found = design.outline.fits[f], design.estimate(design.key("mean", f))
    sd, good = (design.mean(design.key(metric, f)) for metric in ("sd", "yield"))
    lower, upper = fit.limits or (None, None)
    if lower is None or upper is None or found.mean is None or not sd or good is None:
        return 0.0
    # Matching can move the mean where it picks a grade, or deals a component's parts to positions.
    if fit.grades or any(design.outline.dimensions[term] != term for term in fit.terms):
        return 0.0
    if found.ci and found.ci[0] <= _middle(fit) <= found.ci[1]:
        return 0.0
    now, centred = (NormalDist(mean, sd) for mean in (found.mean, _middle(fit)))
    gain = centred.cdf(upper) - centred.cdf(lower) - (now.cdf(upper) - now.cdf(lower))
    return gain if 1 - good > _FEW_REJECTS and gain > (1 - good) / 3 else 0.0


def _middle(fit: FitOutline) -> float:
    return sum(limit or 0 for limit in fit.limits or ()) / 2


def stranded(design: Design) -> str | None:
    """How long the oldest part of a pool has waited, if that is out of all proportion.

    By bin, every rule strands the parts whose bins seldom have a mate, so none is to blame.
    """
    oldest, usual = design.mean("oldest_in_pool"), design.mean("flow_time")
    if design.outline.method != "best-fit" or design.outline.binned or not oldest or not usual:
        return None
    # Of n mates drawn from the pool by lot, the oldest would wait ln(n) times their mean stay. That
    # stay is up to twice the flow time, since lead parts need not wait at all.
    if oldest < 2 * usual * math.log(max(design.mean("assemblies") or 0, _FEWEST_DRAWS)):
        return None
    return (
        f"taking the nearest mate strands extreme parts: the oldest part in the pool waits "
        f"{duration(oldest)}, where the average part spends {duration(usual)} in the line"
    )


def unseen_rejects(design: Design) -> str | None:
    """Rejects that a pool's rule took for good. It may use the whole of the limits."""
    outline, misses, good = design.outline, design.mean("misses"), design.mean("yield")
    if misses is None or good is None or outline.method == "best-fit":
        return None
    assemblies = design.mean("assemblies") or 0
    rejects = (1 - good) * assemblies
    errors = ["gauge error"] * outline.misreads
    errors += ["the grades' own tolerance"] * any(fit.grades for fit in outline.fits)
    if not errors or rejects - misses < max(rejects / 2, _FEW_REJECTS * assemblies):
        return None
    return (
        f"at least {number(rejects - misses, 3)} of the {plural(rejects, 'reject')} a run had a "
        f"mate that seemed within limits: the rule may use the whole of them, and leaves no room "
        f"for {' or '.join(errors)}"
    )


CLAUSES = (still_filling, too_few_batches, shrunken_batches, off_centre, stranded, unseen_rejects)


def _sentence(clause: str) -> str:
    return f"{capital(clause)}."
