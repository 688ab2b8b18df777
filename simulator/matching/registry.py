"""The matching methods by name."""

from functools import partial

from simulator.errors import InputError, suggest
from simulator.matching import custom
from simulator.matching.method import Method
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

BUILT_IN = (
    Method("multistage-ga", multistage_ga.solve, genetic=True),
    Method("exact", exact.solve, counts_decide=True),
    Method("fifo", fifo.solve, sorts=False),
    Method("same-bin", same_bin.solve, same_bin.objection, counts_decide=True, pairs_bins=True),
    Method("single-stage-ga", single_stage_ga.solve, genetic=True),
    Method("one-pass-ga", one_pass_ga.solve, genetic=True),
    Method(
        "max-yield",
        max_yield.solve,
        max_yield.objection,
        max_yield.caution,
        can_read=True,
        exhaustive=True,
    ),
    Method("part-by-part", part_by_part.solve, binned=False, sorts=False),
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
    _methods[name] = Method(name, partial(custom.solve, function, name))
