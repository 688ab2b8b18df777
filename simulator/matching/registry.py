"""The matching methods by name."""

from functools import partial

from simulator.deferred import DeferredFunction
from simulator.errors import InputError, suggest
from simulator.matching import custom
from simulator.matching.method import Method, Remark
from simulator.matching.methods import best_fit, densest_fit, oldest_fit
from simulator.matching.pools import in_order, remarks
from simulator.matching.pools.search import Rule


def _in(file: str, function: str = "solve") -> DeferredFunction:
    """A method's machinery (Numba, HiGHS, SciPy) is loaded only when that method is used."""
    return DeferredFunction(f"simulator.matching.methods.{file}", function)


def _from_pools(name: str, rule: Rule, objection: Remark) -> Method:
    solve = partial(in_order.solve, rule)
    return Method(name, solve, objection, remarks.caution, can_read=True, rule=rule)


_SLOW = _in("exact", "caution")  # the GAs are set beside `exact`, and so wait for it too

BUILT_IN = (
    Method("multistage-ga", _in("multistage_ga"), caution=_SLOW, genetic=True),
    Method("exact", _in("exact"), caution=_SLOW, counts_decide=True),
    Method("fifo", _in("fifo"), sorts=False),
    Method(
        "same-bin",
        _in("same_bin"),
        _in("same_bin", "objection"),
        counts_decide=True,
        pairs_bins=True,
    ),
    Method("single-stage-ga", _in("single_stage_ga"), caution=_SLOW, genetic=True),
    Method("one-pass-ga", _in("one_pass_ga"), caution=_SLOW, genetic=True),
    Method(
        "max-yield",
        _in("max_yield"),
        _in("max_yield", "objection"),
        _in("max_yield", "caution"),
        can_read=True,
        exhaustive=True,
    ),
    Method("part-by-part", _in("part_by_part"), binned=False, sorts=False),
    _from_pools("best-fit", best_fit.RULE, remarks.needs_target),
    _from_pools("oldest-fit", oldest_fit.RULE, remarks.needs_limits),
    _from_pools("densest-fit", densest_fit.RULE, remarks.needs_limits),
)
# It takes the place of the scenario's method in a line where a component is made to suit.
TO_SUIT = Method("to-suit", _in("fifo"), binned=False, sorts=False)

_methods = {method.name: method for method in BUILT_IN}


def method_names() -> list[str]:
    return list(_methods)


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
