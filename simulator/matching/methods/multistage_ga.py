"""`multistage-ga`: Rezaei Aderiani, Wärmefjord and Söderberg (2018), doi 10.1115/1.4039767.

`stages` and `solve` follow the flow chart in the paper's figure 4.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from simulator.arrays import Ints
from simulator.matching.batch import Batch
from simulator.matching.genetic import ga
from simulator.matching.methods import exact
from simulator.matching.plan import Plan


class Stage(NamedTuple):
    slots: Ints  # components × slots: the bin that each slot stands for
    m: int  # the assemblies that each group makes
    remaining: list[Ints]  # the counts after this stage


def stages(counts: list[Ints]) -> Iterator[Stage]:
    """The GA's stages. They follow from the counts alone, whatever order the GA finds."""
    while all(held.any() for held in counts):
        # 1. m is the smallest non-zero count in any bin.
        m = min(int(held[held > 0].min()) for held in counts)
        # 2. In each component the fullest bin lends m parts to every empty slot.
        slots = ga.fill_slots(counts)
        remaining = [
            held - m * np.bincount(row, minlength=len(held))
            for held, row in zip(counts, slots, strict=True)
        ]
        # 3. Stop if a lender would keep fewer than m for its own slot.
        if any((held < 0).any() for held in remaining):
            return
        yield Stage(slots, m, remaining)
        counts = remaining


def solve(batch: Batch, rng: np.random.Generator) -> Plan:
    remaining = exact.best_parts(batch)
    plans = []
    for stage in stages(remaining):
        # 4. The GA orders the slots, and 5. each group so formed makes m assemblies.
        groups = ga.evolve(batch, stage.slots, rng).slots.T
        plans.append(Plan(groups, np.full(len(groups), stage.m)))
        remaining = stage.remaining
    # 6. All that remains is matched exactly, as the last stage.
    plans.append(exact.narrowest(batch.with_counts(remaining)))
    return Plan(
        np.concatenate([plan.bins for plan in plans]),
        np.concatenate([plan.counts for plan in plans]),
        stages=np.repeat(np.arange(1, len(plans) + 1), [len(plan.counts) for plan in plans]),
        assemblies_by_exact=plans[-1].assemblies,
    )
