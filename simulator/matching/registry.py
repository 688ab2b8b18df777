"""The matching methods by name, and the one way to call them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from simulator.errors import InputError, suggest
from simulator.matching import custom
from simulator.matching.batch import Batch
from simulator.matching.methods import (
    exact,
    fifo,
    max_yield,
    multistage_ga,
    one_pass_ga,
    part_by_part,
    same_bin,
    single_stage_ga,
)
from simulator.matching.plan import Plan, check


@dataclass(frozen=True)
class Method:
    name: str
    solve: Callable[[Batch, np.random.Generator], Plan]
    # Why the method cannot serve these bins and this chain, or None if it can.
    objection: Callable[[Batch], str | None] | None = None
    caution: Callable[[Batch], str | None] | None = None  # likewise, but no reason to refuse
    sees_parts: bool = False  # it reads the bin or the reading of single parts, if they are known
    binned: bool = True  # it mates bins, and so has a guaranteed range; otherwise it needs readings
    counts_decide: bool = False  # equal counts give an equal plan, which may thus be reused
    pairs_bins: bool = False  # all components must have equally many bins

    def match(self, batch: Batch, rng: np.random.Generator) -> Plan:
        """The method's plan, checked against the stock."""
        if batch.size == 0:
            return Plan.empty(batch)
        plan = self.solve(batch, rng)
        check(plan, batch, self.name)
        return plan

    def ensure_serves(self, batch: Batch) -> None:
        if self.objection and (reason := self.objection(batch)):
            raise InputError(f'matching.method: "{self.name}" cannot be used here: {reason}.')


BUILT_IN = (
    Method("multistage-ga", multistage_ga.solve),
    Method("exact", exact.solve, counts_decide=True),
    Method("fifo", fifo.solve, sees_parts=True),
    Method("same-bin", same_bin.solve, same_bin.objection, counts_decide=True, pairs_bins=True),
    Method("single-stage-ga", single_stage_ga.solve),
    Method("one-pass-ga", one_pass_ga.solve),
    Method("max-yield", max_yield.solve, max_yield.objection, max_yield.caution, sees_parts=True),
    Method("part-by-part", part_by_part.solve, sees_parts=True, binned=False),
)

_methods = {method.name: method for method in BUILT_IN}


def find_method(name: str) -> Method:
    if name not in _methods:
        raise InputError(f'matching.method: unknown method "{name}". {suggest(name, _methods)}')
    return _methods[name]


def register_method(name: str, function: custom.MatchingFunction) -> None:
    """Make `function(batch, rng)` available as `matching.method = name`.

    It is given a `BatchView` and a seeded NumPy generator, and returns `Group` objects. Parts that
    it does not use are leftovers. Registering a name again replaces the earlier function.
    """
    if not isinstance(name, str) or not name.strip() or not callable(function):
        raise InputError("register_method takes a name, then a function of (batch, rng).")
    if any(method.name == name for method in BUILT_IN):
        raise InputError(f'"{name}" is a built-in method. Choose another name for yours.')
    _methods[name] = Method(name, partial(custom.solve, function, name), sees_parts=True)
