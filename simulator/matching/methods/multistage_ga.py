"""`multistage-ga`: Rezaei Aderiani, Wärmefjord and Söderberg (2018), doi 10.1115/1.4039767.

`stages` and `_mate` follow the flow chart in the paper's figure 4. Its components are our
positions, and its bins our marks.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from simulator.arrays import Ints
from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.genetic.frame import in_stages, on_best_parts
from simulator.matching.genetic.slots import deal, fill_slots, gather
from simulator.matching.methods import exact
from simulator.matching.plan import Plan


class Stage(NamedTuple):
    slots: Ints  # positions × slots: the mark that each slot stands for
    m: int  # the assemblies that each group makes
    remaining: list[Ints]  # each position's counts after this stage


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    return on_best_parts(batch, partial(_mate, rng=rng))


def stages(batch: Batch) -> Iterator[Stage]:
    """The GA's stages. They follow from the counts alone, whatever order the GA finds."""
    counts = deal(batch)
    while all(held.any() for held in counts):
        # 1. m is the smallest non-zero count in any bin.
        m = min(int(held[held > 0].min()) for held in counts)
        # 2. In each position the fullest bin lends m parts to every empty slot.
        slots = fill_slots(batch.product, counts)
        remaining = [
            held - m * np.bincount(row, minlength=len(held))
            for held, row in zip(counts, slots, strict=True)
        ]
        # 3. Stop if a lender would keep fewer than m for its own slot.
        if any((held < 0).any() for held in remaining):
            return
        yield Stage(slots, m, remaining)
        counts = remaining


def _mate(batch: Batch, rng: np.random.Generator) -> Plan:
    plans, remaining = [], deal(batch)
    for stage in stages(batch):
        # 4. The GA orders the slots, and 5. each group so formed makes m assemblies.
        groups = ga.evolve(batch, stage.slots, rng).slots.T
        plans.append(Plan(groups, np.full(len(groups), stage.m)))
        remaining = stage.remaining
    # 6. All that remains is matched exactly, as the last stage.
    return in_stages([*plans, exact.narrowest(gather(batch, remaining))])
