"""The safest plan, the narrowest and the largest, as far as a bounded search finds them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from simulator.arrays import Bools, Floats
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs import risk
from simulator.matching.programs.rearrange import rearrange
from simulator.matching.programs.traded import costs
from simulator.matching.programs.traded.aims import aims_for
from simulator.matching.programs.traded.blend import blended
from simulator.matching.programs.traded.bundles import Bundles
from simulator.matching.programs.traded.costs import Cost, Frame
from simulator.matching.programs.traded.trades import traded

MAX_WORK = 3_000  # in the coin of `Bundles.work`; no further attempt is begun past it
NEAR_ENOUGH = 0.005  # a range within this share of its aim is left alone
_BLEND_ROWS = 250  # with more marks, a program is slower than trades, unless the parts are many
_BLEND_ROWS_MANY, _MANY = 700, 5_000
_PATIENCE = 100
_TRADE = 100_000  # what a trade costs, in groups priced


def safest(batch: Batch, start: Plan) -> Plan:
    """A plan of as many assemblies with little risk."""
    product, bundles = batch.product, Bundles(batch.product)
    plan = _attempt(batch, start, costs.overshoot(product, Frame.of_limits(product)), bundles)
    if not risk.of_plan(product, plan):
        return plan
    other = _attempt(batch, plan, costs.chance_outside(product), bundles)
    return min(start, plan, other, key=lambda own: risk.of_plan(product, own))


def narrowest(batch: Batch, start: Plan, ration: int | None) -> Plan:
    """A narrow plan of as many assemblies, with a bound. Its risk stays within any ration."""
    product, bundles, best = batch.product, Bundles(batch.product), start
    aims = aims_for(batch, start.assemblies, within_limits=ration == 0)

    def improves(frame: Frame) -> bool:
        nonlocal best
        if bundles.work > MAX_WORK:
            return False
        if ration == 0:
            frame = frame.moved_into(Frame.of_limits(product))
        plan = _attempt(batch, best, costs.overshoot(product, frame), bundles)
        safe = ration is None or risk.of_plan(product, plan) <= ration
        if better := safe and _rank(batch, plan) < _rank(batch, best):
            best = plan
        return better

    improves(aims.frame)
    free = np.ones(len(product.fits), bool)
    while True:
        frame = Frame(*best.windows(product))
        wide = free & (frame.widths > aims.frame.widths * (1 + NEAR_ENOUGH))
        if not wide.any():
            return replace(best, share_bound=aims.share_bound)
        fit = int((wide * frame.widths / product.yardsticks).argmax())
        tighter = _tighter(frame, fit, aims.frame.widths[fit], free, product.yardsticks)
        free[fit] = any(map(improves, tighter))


def most_within_limits(batch: Batch, at_most: int) -> Plan:
    limits = Frame.of_limits(batch.product)
    plan = _largest(batch, rearrange(batch, at_most), limits, Bundles(batch.product))
    return replace(plan, proven_optimal=plan.assemblies == at_most)


def _largest(batch: Batch, start: Plan, frame: Frame, bundles: Bundles) -> Plan:
    """A plan of many assemblies within a frame, and of no more than `start` has."""
    product = batch.product
    plan = _attempt(batch, start, costs.overshoot(product, frame), bundles)
    if not frame.holds(*product.limits_of(plan.marks)).all():
        plan = _attempt(batch, plan, costs.loss(product, frame), bundles)
    inside = frame.holds(*product.limits_of(plan.marks))
    return Plan(plan.marks[inside], plan.counts[inside])


class Largest:
    """Finds plans of many assemblies within one worst share after another."""

    def __init__(self, batch: Batch, full: Plan, ration: int | None):
        self._batch, self._full, self._ration = batch, full, ration
        self._bundles = Bundles(batch.product)

    @property
    def work(self) -> int:
        """So far, in groups priced."""
        return self._bundles.work * _TRADE

    def within(self, share: float, at_least: int) -> Plan | None:
        product = self._batch.product
        frame = Frame(*self._full.windows(product))
        frame = frame.resized(np.minimum(frame.widths, share * product.yardsticks))
        plan = _largest(self._batch, self._full, frame, self._bundles)
        safe = self._ration is None or risk.of_plan(product, plan) <= self._ration
        return plan if safe and plan.assemblies >= at_least else None


def _attempt(batch: Batch, start: Plan, cost: Cost, bundles: Bundles) -> Plan:
    rows = sum(int(np.count_nonzero(held)) for held in batch.counts)
    if rows <= (_BLEND_ROWS_MANY if start.assemblies > _MANY else _BLEND_ROWS):
        return traded(batch, blended(batch, start, cost, bundles), cost, bundles, _PATIENCE)
    return traded(batch, start, cost, bundles, _PATIENCE * (1 + min(start.assemblies // 500, 10)))


def _rank(batch: Batch, plan: Plan) -> list[float]:
    shares = plan.guaranteed_ranges(batch.product) / batch.product.yardsticks
    return sorted(shares.round(7).tolist(), reverse=True)


def _tighter(
    frame: Frame, fit: int, aim: float, free: Bools, yardsticks: Floats
) -> Iterator[Frame]:
    """Frames in which one fit is nearer its aim: at both ends, or else at one.

    The fits that have not yet had their turn may meanwhile grow to the same share.
    """
    gap = frame.widths[fit] - aim
    for below, above in gap * np.array([(1 / 4, 1 / 4), (1 / 8, 1 / 8), (1 / 4, 0), (0, 1 / 4)]):
        share = (frame.widths[fit] - below - above) / yardsticks[fit]
        tighter = frame.resized(np.maximum(frame.widths, free * share * yardsticks))
        tighter.lower[fit], tighter.upper[fit] = frame.lower[fit] + below, frame.upper[fit] - above
        yield tighter
