"""Dotted scenario keys, as `--set` and `--vary` take them."""

import json
import re
import tomllib
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np
from pydantic import BaseModel

from simulator.errors import InputError, suggest

NONE = "none"  # TOML has no null

_STEP = re.compile(r"""\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|([^."']+?))\s*(?:\.(?=.)|$)""")
# Tables whose keys are the user's own names. A slip in one must not make a new entry.
_NAMED = {"components": "component", "features": "feature", "fits": "fit"}
# Setting one of these keys removes the ones that it is given in place of.
_REPLACES = {
    "quantity": ("duration", "warmup"),
    "duration": ("quantity",),
    "bins": ("edges",),
    "edges": ("bins",),
    "file": ("counts", "values"),
    "counts": ("file", "column", "id", "unit", "sheet", "where", "rows"),
    "values": ("file", "column", "unit", "sheet", "where", "rows"),
}


def quote(step: str) -> str:
    """One step of a dotted key, in quotes if it needs them."""
    return step if re.fullmatch(r"[\w-]+", step) else json.dumps(step, ensure_ascii=False)


def split(key: str) -> list[str]:
    steps: list[str] = []
    position = 0
    while position < len(key) or not steps:
        match = _STEP.match(key, position)
        if not match:
            raise InputError(f'"{key}" is not a dotted key, such as matching.method.')
        quoted, literal, bare = match.groups()
        steps.append(parse_value(f'"{quoted}"') if quoted is not None else literal or bare or "")
        position = match.end()
    return steps


def parse_value(text: str) -> Any:
    """A TOML value. Bare words are strings."""
    text = text.strip()
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError as error:
        if text.startswith(("[", "{")):
            raise InputError(f"{text} is not a TOML value: {error}.") from None
        return text


def parse_values(text: str) -> list[Any]:
    """TOML values between commas. Commas within brackets, braces or quotes do not part them."""
    pieces, depth = [""], 0
    for token in re.findall(r'"(?:[^"\\]|\\.)*"|\'[^\']*\'|.', text, re.DOTALL):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += token
    if not all(piece.strip() for piece in pieces):
        raise InputError(f'"{text}" has an empty value; write A,B,C.')
    return [parse_value(piece) for piece in pieces]


def plain(value: Any) -> Any:
    """A copy made of the lists, dicts and numbers that TOML and JSON know."""
    if isinstance(value, BaseModel):
        return plain(value.model_dump(by_alias=True, exclude_none=True))
    if isinstance(value, Mapping):
        return {key: plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(inner) for inner in value]
    if isinstance(value, PurePath):
        return str(value)
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def flatten(table: Any) -> Any:
    """TOML reads `a.b = [1]` as nested tables; this gives the dotted keys back."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, dict):
            flat |= {f"{quote(key)}.{rest}": inner for rest, inner in flatten(value).items()}
        else:
            flat[key] = value
    return flat


def apply(data: dict[str, Any], settings: Mapping[str, Any]) -> None:
    """Set dotted keys in a scenario's data. None, or the word `none`, removes a key."""
    given = [split(key) for key in settings]
    for (key, value), steps in zip(settings.items(), given, strict=True):
        value = None if isinstance(value, str) and value == NONE else value
        holder: Any = data
        for depth, step in enumerate(steps[:-1]):
            kind = _NAMED.get(steps[depth - 1]) if depth % 2 else None
            if kind and holder and isinstance(holder, dict) and step not in holder:
                raise InputError(f'{key}: no {kind} is named "{step}". {suggest(step, holder)}')
            place = _place(holder, step, key)
            holder = holder.setdefault(place, {}) if isinstance(holder, dict) else holder[place]
        place = _place(holder, steps[-1], key)
        if isinstance(holder, list):
            holder[place] = plain(value)
        elif value is None and place in holder:
            del holder[place]
        else:
            holder[place] = plain(value)
            for rival in _REPLACES.get(steps[-1], ()) if value is not None else ():
                if [*steps[:-1], rival] not in given:
                    holder.pop(rival, None)


def _place(holder: Any, step: str, key: str) -> Any:
    """A table's key, or the index for an entry of a list, which keys number from 1."""
    if isinstance(holder, dict):
        return step
    if not isinstance(holder, list):
        raise InputError(
            f'{key}: "{step}" is not a key of {holder!r}; set the whole value instead.'
        )
    if not step.isdecimal() or not 1 <= int(step) <= len(holder):
        raise InputError(f'{key}: "{step}" is in a list, so it must be from 1 to {len(holder)}.')
    return int(step) - 1
