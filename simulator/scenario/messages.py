"""Pydantic's validation errors, in the words of a scenario file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from simulator.errors import InputError, suggest
from simulator.scenario import keys
from simulator.scenario.fields import KeyFault, tag

_MOST_FAULTS = 8
_PHRASES = {
    "missing": "is required",
    "greater_than": "must be more than {gt:g}, not {input}",
    "greater_than_equal": "must be {ge:g} or more, not {input}",
    "less_than": "must be less than {lt:g}, not {input}",
    "less_than_equal": "must be {le:g} or less, not {input}",
    "int_from_float": "must be a whole number, not {input}",
    "finite_number": "must be a finite number, not {input}",
    "int_type": "must be a whole number, not {input}",
    "float_type": "must be a number, not {input}",
    "string_type": "must be text in quotes, not {input}",
    "tuple_type": "must be a list in square brackets, not {input}",
    "model_type": "must be a table of keys, not {input}",
    "dict_type": "must be a table of keys, not {input}",
    "too_short": "needs at least {min_length} value(s)",
}


@contextmanager
def explained(label: str) -> Iterator[None]:
    """Begin any input error with `label`, and list a validation error's faults by key."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{label}: {error}") from None
    except ValidationError as error:
        found = error.errors()
        # A list whose entries failed is also reported as too short, which only misleads.
        found = [f for f in found if f["type"] != "too_short" or not _has_inner_fault(f, found)]
        faults = [f"{label}: {_describe(fault)}" for fault in found[:_MOST_FAULTS]]
        if len(found) > _MOST_FAULTS:
            faults.append(f"... and {len(found) - _MOST_FAULTS} more.")
        raise InputError("\n".join(faults)) from None


def _has_inner_fault(fault: Any, faults: list[Any]) -> bool:
    place = fault["loc"]
    return any(other["loc"][: len(place)] == place for other in faults if other is not fault)


def _describe(fault: Any) -> str:
    path = [step for step in fault["loc"] if not str(step).startswith(tag(""))]
    context = fault.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, KeyFault):
        path.append(cause.key)
    given = repr(fault["input"])[:60]
    if cause is not None:
        text = str(cause)
    elif fault["type"] == "literal_error":
        choices = re.findall(r"'(.*?)'", context["expected"])
        text = f"cannot be {given}. {suggest(str(fault['input']), choices)}"
    elif fault["type"] in _PHRASES:
        text = _PHRASES[fault["type"]].format(input=given, **context)
    else:
        text = fault["msg"]
    where = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{keys.quote(s)}" for s in path)
    text += "" if text.endswith((".", "?")) else "."
    return f"{where[1:]}: {text}" if where else text
