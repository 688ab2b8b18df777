"""The most assemblies within limits, from a list of every group."""

from dataclasses import replace

import numpy as np

from simulator.arrays import Bools, Floats, Ints
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.programs.listed import rounding
from simulator.matching.programs.listed.groups import Choice, Groups
from simulator.matching.programs.listed.program import Program
from simulator.matching.programs.model import Tiers
from simulator.units import snap

AGE_CLASSES = 64  # parts of one component are ranked by age in at most this many classes
_CENTRING = 1e-4  # the weight of a group's distance from target, beside that of a part's age


def most_within_limits(batch: Batch, at_most: int) -> Plan:
    """Among the plans of that size: the oldest parts, and then the groups nearest the target."""
    groups = Groups.of(batch)
    allowed = within_limits(groups)
    if not allowed.any():
        return replace(Plan.empty(batch.product), proven_optimal=True)
    first = np.flatnonzero(allowed)[:1]
    choice, proven = rounding.most(Program(groups, at_most, first), allowed, 2, at_most)
    choice = choice or Choice(first, np.ones(1, np.int64))

    tiers = _age_tiers(batch)
    cost = _off_target(groups, allowed) * (1 if tiers is None else _CENTRING)
    program = Program(groups, int(choice.counts.sum()), choice.groups, tiers)
    choice = rounding.cheapest_whole(program, allowed, cost, choice)
    return replace(groups.plan(choice), proven_optimal=proven)


def within_limits(groups: Groups) -> Bools:
    return groups.product.within_limits(groups.lower) & groups.product.within_limits(groups.upper)


def _off_target(groups: Groups, allowed: Bools) -> Floats:
    """From 0 to 1."""
    product, miss = groups.product, np.zeros(len(groups))
    centres = (groups.lower + groups.upper) / 2
    for fit, own, yardstick in zip(product.fits, centres, product.yardsticks, strict=True):
        target = own[allowed].mean() if fit.target is None else fit.target
        miss += allowed * (snap(own - target) * (product.yardsticks[0] / yardstick)) ** 2
    return miss / (miss.max() or 1)


def _age_tiers(batch: Batch) -> Tiers | None:
    """Each mark's parts by age class, the oldest being the cheapest to use."""
    tables: list[Ints] = []
    for stock in batch.stocks:
        if stock.parts is None:
            return None
        marks = stock.parts.marks
        age_class = np.arange(len(marks)) * AGE_CLASSES // len(marks)
        cells = np.bincount(marks * AGE_CLASSES + age_class, None, len(stock.counts) * AGE_CLASSES)
        tables.append(cells.reshape(-1, AGE_CLASSES)[stock.counts > 0])
    table = np.concatenate(tables)
    rows, classes = np.nonzero(table)
    return Tiers(rows, table[rows, classes], classes / AGE_CLASSES)
