"""`max-yield`: the most assemblies whose groups lie wholly within the limits."""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from simulator.arrays import Bools, Ints
from simulator.deferred import DeferredFunction
from simulator.matching.batch import Batch, Settings, Stock
from simulator.matching.plan import Plan
from simulator.matching.programs import rounding
from simulator.matching.programs.groups import MAX_GROUPS, Groups
from simulator.matching.programs.program import Choice, Program, Tiers
from simulator.product.product import Product
from simulator.units import snap

AGE_CLASSES = 64  # parts of one component are ranked by age in at most this many classes
_CENTRING = 1e-4  # the weight of a group's distance from target, beside that of a part's age

_by_reading = DeferredFunction("simulator.matching.readings.most_within", "solve")


def objection(product: Product, settings: Settings) -> str | None:
    batch = _one_of_each(product)
    if not product.has_limits:
        return "it builds only what is sure to be within limits. Set assembly.limits"
    if settings.by_reading:
        return None
    groups = math.prod(len(held) for held in batch.counts)
    if groups > MAX_GROUPS:
        return (
            f"it weighs every group, and these bins form {groups:,}; the limit is "
            f"{MAX_GROUPS:,}. Use fewer bins"
        )
    return None


def caution(product: Product, settings: Settings) -> str | None:
    if settings.by_reading:
        return None
    batch = _one_of_each(product)
    groups = Groups.of(batch.with_counts([np.ones_like(held) for held in batch.counts]))
    if _within_limits(batch, groups).any():
        return None
    return (
        'No group of these bins lies wholly within assembly.limits, so "max-yield" builds nothing. '
        "Use more bins."
    )


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    if batch.settings.by_reading:
        return cast(Plan, _by_reading(batch, rng))
    groups = Groups.of(batch)
    allowed = _within_limits(batch, groups)
    if not allowed.any():
        return replace(Plan.empty(batch.product), proven_optimal=True)
    choice, proven = _most(groups, allowed, batch.size)

    # Among the plans of that size: the oldest parts, and then the groups nearest the target.
    tiers = _age_tiers(batch)
    centres = (groups.lower + groups.upper) / 2
    target = (
        centres[allowed].mean()
        if batch.product.fits[0].target is None
        else batch.product.fits[0].target
    )
    miss = np.where(allowed, snap(centres - target) ** 2, 0)
    cost = miss / (miss.max() or 1) * (1 if tiers is None else _CENTRING)
    program = Program(groups, int(choice.counts.sum()), choice.groups, tiers)
    choice = rounding.cheapest_whole(program, allowed, cost, choice)
    return replace(groups.plan(*choice), proven_optimal=proven)


def _within_limits(batch: Batch, groups: Groups) -> Bools:
    return batch.product.fits[0].within_limits(groups.lower) & batch.product.fits[0].within_limits(
        groups.upper
    )


def _most(groups: Groups, allowed: Bools, size: int) -> tuple[Choice, bool]:
    """The largest plan, and whether it is proven so. No whole plan beats the fractional one."""
    program = Program(groups, size, np.flatnonzero(allowed)[:1])
    relaxed = program.relax(allowed)
    proven = relaxed is not None
    program.wanted = size if relaxed is None else math.floor(size - relaxed.shortfall + 1e-6)
    while program.wanted > 1:
        relaxed = program.relax(allowed)
        choice, certain = rounding.complete(program, allowed, relaxed) if relaxed else (None, False)
        if choice is not None:
            return choice, proven
        proven = proven and certain
        program.wanted -= 1
    return Choice(np.flatnonzero(allowed)[:1], np.ones(1, np.int64)), proven


def _age_tiers(batch: Batch) -> Tiers | None:
    """Each bin's parts by age class, the oldest being the cheapest to use."""
    tables: list[Ints] = []
    for stock in batch.stocks:
        if stock.parts is None:
            return None
        age_class = np.arange(len(stock.parts.marks)) * AGE_CLASSES // len(stock.parts.marks)
        cells = np.bincount(
            stock.parts.marks * AGE_CLASSES + age_class, minlength=len(stock.counts) * AGE_CLASSES
        )
        tables.append(cells.reshape(-1, AGE_CLASSES)[stock.counts > 0])
    table = np.concatenate(tables)
    rows, classes = np.nonzero(table)
    return Tiers(rows, table[rows, classes], classes / AGE_CLASSES)


def _one_of_each(product: Product) -> Batch:
    return Batch(product, tuple(Stock(np.ones(own.marks, np.int64)) for own in product.components))
