"""What a genetic algorithm loses against the method "exact" on the same batches."""

from collections.abc import Iterator
from dataclasses import dataclass

from analysis.report.formatting import Formats, listing, lower_label, percent, plural
from analysis.report.story.naming import design_name, design_names, leading_formats
from analysis.report.story.parts import Finding
from analysis.report.story.phrases import USE_EXACT
from analysis.report.story.run_tables import formats_of
from analysis.statistics.comparison import Comparison
from analysis.statistics.design_sample import Design
from analysis.statistics.intervals import Estimate
from simulator.outcomes.metrics import metric_of

_LEAST = 0.005  # a smaller loss is none to speak of
_GRAVE = 0.05
_MOST_NAMED = 3  # designs whose figures are given


@dataclass(frozen=True)
class _Loss:
    key: str
    own: float
    exact: float

    @property
    def share(self) -> float:
        """How much narrower `exact` is."""
        return 1 - self.exact / self.own if self.own else 0.0

    def instead(self, formats: Formats) -> str:
        exact, own = (formats.mean(self.key, Estimate(x), 3) for x in (self.exact, self.own))
        return f"{exact} instead of {own}"


def in_a_run(design: Design) -> Iterator[Finding]:
    if (loss := _loss(design, _aim(design))) is None:
        return
    formats, label = formats_of(design), lower_label(loss.key)
    text = f'On the same batches the method "exact" gives no smaller {label} than this GA.'
    if loss.share > _LEAST:
        figures = [f"the {label} is {loss.instead(formats)}"]
        if seen := _loss(design, "range"):
            figures.append(f"the stack-ups span {seen.instead(formats)}")
        if (good := _loss(design, "yield")) and percent(good.own) != percent(good.exact):
            figures.append(f"the yield is {good.instead(formats)}")
        text = (
            f'On the same batches the method "exact" is {percent(loss.share)} narrower than this '
            f"GA: {listing(figures)}. Switch with {USE_EXACT}."
        )
    if (share := design.mean("last_stage_share") or 0) > 0.5:
        text += f" The GA's own exact last stage matches {percent(share)} of the assemblies."
    yield Finding(text, loss.share > _GRAVE, "groups")


def in_a_comparison(comparison: Comparison) -> Iterator[Finding]:
    """By the comparison's own measure of variation; failing that, by what both methods minimise."""
    designs = comparison.designs
    aims = {d: own for d, design in enumerate(designs) if (own := _loss(design, _aim(design)))}
    seen = {d: own for d in aims if (own := _loss(designs[d], comparison.variation))}
    losses = _material(seen) or _material(aims)
    if not losses:
        if aims:
            names = design_names(comparison, list(aims))
            yield Finding(f'On the same batches the method "exact" is no narrower than {names}.')
        return
    worst = sorted(sorted(losses, key=lambda d: -losses[d].share)[:_MOST_NAMED])
    figures = [
        f"{losses[d].instead(leading_formats(comparison))} ({percent(losses[d].share)} narrower) "
        f"in {design_name(comparison, d)}"
        for d in worst
    ]
    more, leader = len(losses) - len(worst), _leader_under_exact(comparison)
    text = (
        f"Part of the {lower_label(losses[worst[0]].key)} is the GA's loss, not the design's. On "
        f'the same batches the method "exact" gives {listing(figures)}'
        + f"; it gains less in {plural(more, 'other design')}" * bool(more)
        + ("" if leader is None else f". With it, {design_name(comparison, leader)} would lead")
        + f". Switch with {USE_EXACT}."
    )
    grave = leader is not None or any(own.share > _GRAVE for own in losses.values())
    yield Finding(text, grave, "trend")


def _leader_under_exact(comparison: Comparison) -> int | None:
    """The design that would lead if every GA gave way to `exact`, if that is another one."""
    key, sign = comparison.metric, metric_of(comparison.metric).sign
    values = {}
    for d in comparison.contenders:
        loss = _loss(comparison.designs[d], key)
        values[d] = sign * (loss.exact if loss else comparison.designs[d].mean(key) or 0)
    if not values:
        return None
    now, then = comparison.contenders[0], min(values, key=values.__getitem__)
    return then if values[now] - values[then] > _LEAST * abs(values[now]) else None


def _loss(design: Design, key: str) -> _Loss | None:
    """None unless the design's method is a GA, and both methods have this metric."""
    exact = design.under_exact(key).mean
    own = None if exact is None else design.mean(key)
    return None if own is None or exact is None else _Loss(key, own, exact)


def _material(losses: dict[int, _Loss]) -> dict[int, _Loss]:
    return {d: own for d, own in losses.items() if own.share > _LEAST}


def _aim(design: Design) -> str:
    """The key of what both methods minimise."""
    return "worst_share" if len(design.fits) > 1 else "guaranteed_range"
