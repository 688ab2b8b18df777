"""How good a plan is beside the best that there is, and what a little surplus would buy."""

import math
from collections.abc import Iterator

from analysis.report.formatting import Formats, exact, listing, percent, plural
from analysis.report.story.parts import Finding
from analysis.report.story.phrases import USE_EXACT
from analysis.statistics.plan_totals import PlanTotals, as_length, share_excess
from simulator.outcomes.records import Outline, PlanRecord

_STEPS_NAMED = 2


class Optimality:
    """With one fit it speaks of the range, and with several of the worst share."""

    def __init__(self, outline: Outline, record: PlanRecord, totals: PlanTotals):
        self._outline, self._record, self._totals = outline, record, totals
        self._measure = "guaranteed range" if outline.binned else "range by the readings"
        if len(outline.fits) > 1:
            self._measure = "worst share"

    def findings(self) -> Iterator[Finding]:
        if not self._totals.assemblies:
            return
        if self._outline.method == "max-yield" and self._record.proven_optimal:
            basis = "from groups that lie wholly" if self._outline.binned else "that read"
            built = plural(self._totals.assemblies, "assembly")
            yield Finding(
                f"It is proven that no plan builds more than {built} {basis} within limits."
            )
        yield from self._against_the_bound()
        yield from self._against_exact()
        yield from self._frontier()

    def _against_the_bound(self) -> Iterator[Finding]:
        record, gap, bound = self._record, self._totals.share_gap, self._record.share_bound
        if gap is None or bound is None or not self._totals.worst_share:
            return
        rivals = f"plan of {plural(self._totals.assemblies, 'assembly')}"
        if self._outline.binned:
            rivals += " from these bins"
        if record.limits_first:
            rivals += ", with no more of them outside the limits,"
        own = self._amount(self._totals.worst_share)
        measure = self._measure + " (that of its tightest fit)" * (len(self._outline.fits) > 1)
        if gap == 0:
            text = f"This is the optimum: no {rivals} has a {measure} below {own}."
        elif record.bound_is_optimum:
            text = (
                f"This plan's {measure} is {own}. The best {rivals} is proven to have "
                f"{self._amount(bound)}."
            )
        else:
            text = (
                f"This plan's {measure} is {own}. It is not proven to be the least, but no "
                f"{rivals} has one below {self._amount(bound)}."
            )
        yield Finding(text, figure="groups")

    def _against_exact(self) -> Iterator[Finding]:
        totals, share = self._totals, self._record.share_under_exact
        if share is None or totals.worst_share is None or not self._outline.binned:
            return
        amount, short = self._amount(share), totals.assemblies < totals.most
        everything = f"all {totals.most:,} assemblies that the stock allows"
        if self._outline.method == "exact":
            if short:
                yield Finding(
                    "The surplus is by choice (matching.allow_surplus): building "
                    f"{everything} would take a {self._measure} of {amount}.",
                    figure="frontier",
                )
        elif short:
            yield Finding(
                f'The method "exact" builds {everything}, with a {self._measure} of {amount} '
                f"({USE_EXACT}).",
                warning=self._outline.method != "max-yield",
            )
        elif share_excess(totals.worst_share, share):
            narrower = percent(1 - share / totals.worst_share)
            yield Finding(
                f'The method "exact" builds as many with {amount}, which is {narrower} narrower. '
                f"Switch with {USE_EXACT}.",
                warning=True,
            )

    def _frontier(self) -> Iterator[Finding]:
        if len(self._record.frontier) < 2:
            return
        full, *steps = self._record.frontier
        gains = [
            f"{self._amount(step.worst_share)} for {step.assemblies:,} "
            f"({full.assemblies - step.assemblies:,} fewer)"
            for step in steps[:_STEPS_NAMED]
        ]
        now = f"{self._amount(full.worst_share)} for {plural(full.assemblies, 'assembly')}"
        text = (
            f"A little surplus buys a closer fit: the {self._measure} can be "
            f"{listing([now, *gains])}."
        )
        totals, first = self._totals, steps[0]
        wider = share_excess(totals.worst_share or 0, first.worst_share)
        if not self._outline.allow_surplus and (wider or totals.assemblies < first.assemblies):
            share = _rounded_up(1 - first.assemblies / totals.most)
            flags = [USE_EXACT] * (self._outline.method != "exact")
            flags.append(f"--set matching.allow_surplus={exact(share)}")
            text += f" To build {first.assemblies:,}, use {' '.join(flags)}."
        yield Finding(text, figure="frontier")

    def _amount(self, share: float) -> str:
        length = as_length(self._outline, share)
        return (
            percent(share, 3) if length is None else Formats.of(self._outline, None).width(length)
        )


def _rounded_up(share: float) -> float:
    """To three significant digits."""
    scale: float = 10 ** (2 - math.floor(math.log10(share)))
    return math.ceil(share * scale - 1e-9) / scale
