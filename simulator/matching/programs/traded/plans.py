"""The safest plan, the narrowest and the largest, as far as a bounded search finds them."""

from dataclasses import replace
from functools import partial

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
from simulator.matching.programs.traded.costs import Cost
from simulator.matching.programs.traded.trades import traded
from simulator.product.frame import Frame
from simulator.units import SAME

MAX_WORK = 3_000  # in the coin of `Bundles.work`; no further attempt is begun past it
_SMALL = 100  # a batch of fewer assemblies gets less of it, since a line has many such
NEAR_ENOUGH = 0.01  # a range within about this share of its aim is left alone
_BLEND_ROWS = 250  # with more marks, a program is slower than trades, unless the parts are many
_BLEND_ROWS_MANY, _MANY = 700, 5_000
_PATIENCE = 60
_MOVING, _MOVING_UNBLENDED = 1_500, 20_000  # assemblies that take part in trades
# By how much of its gap a window's lower end is raised, and its upper end lowered; in this order.
_PULLS = np.array([(2, 2), (1, 1), (2, 0), (0, 2), (4, -3), (-3, 4)]) / 8
_TRADE = 100_000  # what a trade costs, in groups priced


def safest(batch: Batch, start: Plan) -> Plan:
    """A plan of as many assemblies with little risk."""
    product, bundles = batch.product, Bundles(batch.product)
    plan = _attempt(batch, start, costs.overshoot(product, Frame.of_limits(product)), bundles)
    if not risk.of_plan(product, plan):
        return plan
    other = _attempt(batch, plan, costs.risk_within(product), bundles)
    return min(start, plan, other, key=lambda own: risk.of_plan(product, own))


def narrowest(batch: Batch, start: Plan, ration: int | None) -> Plan:
    """A narrow plan of as many assemblies, with a bound. Its risk stays within any ration."""
    product, bundles, best = batch.product, Bundles(batch.product), start
    aims, bound = aims_for(batch, start.assemblies, within_limits=ration == 0)
    most_work = MAX_WORK * min(start.assemblies / _SMALL, 1)

    def improves(frame: Frame) -> bool:
        nonlocal best
        if bundles.work > most_work:
            return False
        if ration == 0:
            frame = frame.moved_into(Frame.of_limits(product))
        cost = costs.risk_within if ration else costs.overshoot
        plan = _attempt(batch, best, cost(product, frame), bundles)
        if better := _is_safe(batch, plan, ration) and _rank(batch, plan) < _rank(batch, best):
            best = plan
        return better

    improves(aims.resized(aims.widths * (1 + NEAR_ENOUGH)))
    free = np.ones(len(product.fits), bool)
    while True:
        frame = Frame(*best.windows(product))
        near = NEAR_ENOUGH * (0.4 + bundles.work / most_work)  # the dearer, the sooner content
        wide = free & (frame.widths > aims.widths * (1 + near) + 3 * SAME)
        if not wide.any():
            return replace(_steadied(batch, best, ration, bundles), share_bound=bound)
        shares = (wide * frame.widths / product.yardsticks).round(7)
        widest = shares == shares.max()
        first = np.arange(len(free)) == widest.argmax()
        tighter = partial(_tighter, frame, frame.widths - aims.widths, free, product.yardsticks)
        together = [tighter(widest, _PULLS[0])] if widest.sum() > 1 else []
        free[first] = any(map(improves, [*together, *(tighter(first, pull) for pull in _PULLS)]))


def most_within_limits(batch: Batch, at_most: int) -> Plan:
    product, bundles = batch.product, Bundles(batch.product)
    limits = Frame.of_limits(product)
    plan = _attempt(batch, rearrange(batch, at_most), costs.overshoot(product, limits), bundles)
    plan = _most_within(batch, plan, limits, bundles)
    return replace(plan, proven_optimal=plan.assemblies == at_most)


class Climb:
    """Finds plans near the steps of the frontier, with one attempt each."""

    def __init__(self, batch: Batch, full: Plan, ration: int | None):
        self._batch, self._full, self._ration = batch, full, ration
        self._bundles, self._last = Bundles(batch.product), full

    @property
    def work(self) -> int:
        """So far, in groups priced."""
        return self._bundles.work * _TRADE

    def step(self, size: int, work: float) -> Plan:
        """A narrow plan of at least so many assemblies. An attempt has its own bounds on work."""
        batch, product, bundles = self._batch, self._batch.product, self._bundles
        aims, bound = aims_for(batch, size, within_limits=self._ration == 0)
        known = self._last if self._last.assemblies >= size else self._full
        if bound * (1 + 2 * NEAR_ENOUGH) >= known.worst_share(product):
            return known
        frame = aims.resized(np.maximum(aims.widths, bound * product.yardsticks))
        frame = frame.resized(frame.widths * (1 + 2 * NEAR_ENOUGH))
        if self._ration == 0:
            frame = frame.moved_into(Frame.of_limits(product))
        plan = _attempt(batch, rearrange(batch, size), costs.overshoot(product, frame), bundles)
        if np.isclose(plan.worst_share(product), bound):  # the bins are coarse, and the steps long
            more = _most_within(batch, self._full, Frame(*plan.windows(product)), bundles)
            plan = max(plan, more, key=lambda own: own.assemblies)
        self._last = plan if _is_safe(batch, plan, self._ration) else known
        return self._last


def _most_within(batch: Batch, start: Plan, frame: Frame, bundles: Bundles) -> Plan:
    inside = _part_within(batch, start, frame)
    if inside.assemblies == start.assemblies:
        return inside
    plan = _attempt(batch, start, costs.loss(batch.product, frame), bundles)
    return max(inside, _part_within(batch, plan, frame), key=lambda own: own.assemblies)


def _part_within(batch: Batch, plan: Plan, frame: Frame) -> Plan:
    lower, upper = batch.product.limits_of(plan.marks)
    inside = (frame.holds(lower.T) & frame.holds(upper.T)).all(axis=1)
    return Plan(plan.marks[inside], plan.counts[inside])


def _is_safe(batch: Batch, plan: Plan, ration: int | None) -> bool:
    return ration is None or risk.of_plan(batch.product, plan) <= ration


def _attempt(batch: Batch, start: Plan, cost: Cost, bundles: Bundles) -> Plan:
    rows = sum(int(np.count_nonzero(held)) for held in batch.counts)
    if rows <= (_BLEND_ROWS_MANY if start.assemblies > _MANY else _BLEND_ROWS):
        return traded(
            batch, blended(batch, start, cost, bundles), cost, bundles, _PATIENCE, _MOVING
        )
    patience = _PATIENCE * (2 + min(start.assemblies // 500, 10))
    return traded(batch, start, cost, bundles, patience, _MOVING_UNBLENDED)


def _steadied(batch: Batch, plan: Plan, ration: int | None, bundles: Bundles) -> Plan:
    """Where the windows leave the groups room to scatter, draw them together."""
    product, frame = batch.product, Frame(*plan.windows(batch.product))
    lower, upper = product.limits_of(plan.marks)
    if ((upper - lower) @ plan.counts / plan.assemblies > 0.9 * frame.widths).all():
        return plan
    means = (lower + upper) / 2 @ plan.counts / plan.assemblies
    cost = costs.unsteadiness(product, frame, means)
    steadied = traded(batch, plan, cost, bundles, _PATIENCE, _MOVING)
    return steadied if _is_safe(batch, steadied, ration) else plan


def _rank(batch: Batch, plan: Plan) -> list[float]:
    shares = plan.guaranteed_ranges(batch.product) / batch.product.yardsticks
    return sorted(shares.round(7).tolist(), reverse=True)


def _tighter(
    frame: Frame, gaps: Floats, free: Bools, yardsticks: Floats, fits: Bools, pull: Floats
) -> Frame:
    """A frame in which some fits are nearer their aims.

    The others that have not yet had their turn may meanwhile grow to the same share.
    """
    pulled = Frame(frame.lower + fits * gaps * pull[0], frame.upper - fits * gaps * pull[1])
    share = (pulled.widths / yardsticks)[fits].max()
    return pulled.resized(np.maximum(pulled.widths, (free & ~fits) * share * yardsticks))
