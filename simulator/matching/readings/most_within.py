"""`max-yield` by reading: the most assemblies whose readings put every fit within its limits."""

from dataclasses import replace

import numpy as np

from simulator.arrays import Ints
from simulator.matching.apart import join, sections_of
from simulator.matching.batch import Batch
from simulator.matching.plan import Plan
from simulator.matching.readings.augmenting import NONE
from simulator.matching.readings.filling import Filler
from simulator.matching.readings.seating import Seating
from simulator.matching.readings.trading import Trader, aims
from simulator.product.frame import Frame

PATIENCE = 8  # sweeps without one more good assembly
_AGE_CLASSES = 4
_AGE_BUDGET = 20_000  # parts times classes: each class costs two more matchings


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    sections = sections_of(batch.product)
    plans = [_most(section.of(batch), rng) for section in sections]
    plan = join(sections, plans)
    proven = any(own.proven_optimal and own.assemblies == plan.assemblies for own in plans)
    return replace(plan, proven_optimal=proven or plan.assemblies == batch.size)


def _most(batch: Batch, rng: np.random.Generator) -> Plan:
    seating, limits = Seating(batch), Frame.of_limits(batch.product)
    filler, picks = Filler(seating, rng), seating.in_order(batch.size)
    if filler.is_exact:
        picks = _oldest_pairs(filler, picks, limits)
    else:
        picks = filler.fill(
            Trader(seating, rng).trade(picks, aims(seating, picks)), limits, PATIENCE
        )
        picks = picks[seating.good(picks, limits)]
    if len(picks):
        # A matching leaves stack-ups anywhere within the limits. The same parts can do better.
        picks = Trader(seating, rng, limits, with_spare=False).trade(picks, aims(seating, picks))
    plan = Plan.of_parts(batch, picks[np.argsort(picks[:, 0])])
    return replace(plan, proven_optimal=filler.is_exact)


def _oldest_pairs(filler: Filler, picks: Ints, limits: Frame) -> Ints:
    """A largest matching of two components, and of those one that uses the older parts.

    A part that is matched stays so while a matching grows. So the scarcer component's parts are
    served oldest first; and then those served are matched afresh, with the oldest mates first.
    """
    plentiful = filler.most_plentiful_first[0]
    seats = filler.seating.seats(picks, plentiful)
    ages = np.arange(len(seats.on_offer))
    classes = min(max(_AGE_BUDGET // len(ages), 1), _AGE_CLASSES)
    matching = filler.matching(seats, limits)
    for asking in np.array_split(np.arange(len(picks)), classes):
        matching.grow(asking, seats.on_offer)
    served = np.flatnonzero(matching.parts != NONE)
    if classes > 1 and len(served) < len(ages):
        matching = filler.matching(seats, limits)
        for oldest in range(classes):
            matching.grow(served, ages * classes // len(ages) <= oldest)
    picks[:, plentiful] = matching.parts
    return picks[served]
