"""What `--free` lets a search change."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from simulator.errors import InputError
from simulator.scenario import keys
from simulator.scenario.schema import Scenario

_STEPS = 100  # a range is tried in round steps, and in at least so many
_WIDE = 20  # a range whose ends differ by this factor is tried in even ratios
_FIXED = ("name", "unit", "compare", "run", "costs")  # they say what is asked, not how to build


@dataclass(frozen=True)
class Freedom:
    edges: bool
    values: dict[str, list[Any]]  # that each key may take
    ranges: frozenset[str]  # the keys that were given as LO:HI

    @property
    def combinations(self) -> int:
        return math.prod(map(len, self.values.values()))

    def settings(self, places: Sequence[int]) -> dict[str, Any]:
        """From each key's place in its list."""
        return {key: own[at] for (key, own), at in zip(self.values.items(), places, strict=True)}

    def named(self, key: str) -> list[Any]:
        """The values that the user typed."""
        own = self.values[key]
        return [own[0], own[-1]] if key in self.ranges else own


def parse_free(texts: Sequence[str], scenario: Scenario) -> Freedom:
    if not texts:
        raise InputError(
            "free: nothing to search. Give --free edges, or a key with its values, as in "
            "--free matching.batch_size=50:500 or --free binning.bins=4,6,8."
        )
    values: dict[str, list[Any]] = {}
    ranges = set()
    for text in texts:
        if text.strip() == "edges":
            continue
        key, equals, rest = (piece.strip() for piece in text.partition("="))
        if not (key and equals and rest):
            raise InputError(f'free: takes edges, KEY=LO:HI or KEY=A,B,C, not "{text}".')
        if keys.split(key) in map(keys.split, values):
            raise InputError(f"free: {key} is given twice. List all its values at once.")
        if _is_fixed(keys.split(key)):
            raise InputError(f"free: {key} is no part of a design. Use --set to change it.")
        if ends := _ends(key, rest):
            ranges.add(key)
            values[key] = _between(*ends, whole=_is_whole(scenario, key, *ends))
        else:
            listed = keys.parse_values(rest)
            values[key] = [own for n, own in enumerate(listed) if own not in listed[:n]]
    return Freedom("edges" in map(str.strip, texts), values, frozenset(ranges))


def value_in(scenario: Scenario, key: str) -> Any:
    """What a scenario has under a dotted key, if anything."""
    found: Any = scenario.to_dict()
    for step in keys.split(key):
        if isinstance(found, list) and step.isdecimal() and 0 < int(step) <= len(found):
            found = found[int(step) - 1]
        else:
            found = found.get(step) if isinstance(found, dict) else None
    return found


def _is_fixed(steps: list[str]) -> bool:
    """Wider limits would raise the yield, and leave the assemblies as they were."""
    of_a_fit = steps[1:2] if steps[0] == "assembly" else steps[2:3] if steps[0] == "fits" else []
    return steps[0] in _FIXED or of_a_fit == ["limits"]


def _ends(key: str, text: str) -> tuple[float, float] | None:
    if ":" not in text or text[0] in "[{\"'":
        return None
    ends = [keys.parse_value(piece) for piece in text.split(":")]
    if len(ends) != 2 or not all(type(own) in (int, float) and abs(own) < math.inf for own in ends):
        raise InputError(f'free: {key} needs two numbers, as in 0.5:2, not "{text}".')
    if ends[0] >= ends[1]:
        raise InputError(f'free: {key} needs the lower end first, and then a higher, not "{text}".')
    return ends[0], ends[1]


def _is_whole(scenario: Scenario, key: str, low: float, high: float) -> bool:
    """By the key, and not by how the ends are typed: a gain of 0:1 has values between them."""
    try:
        found = [value_in(scenario.with_settings({key: end}), key) for end in (low, high)]
    except InputError:  # the key may need another free one; if not, the search will refuse it
        found = [low, high]
    return all(type(own) is int for own in found)


def _between(low: float, high: float, whole: bool) -> list[Any]:
    """Round values from one end to the other."""
    if low > 0 and high / low >= _WIDE:
        inner = [float(f"{own:.2g}") for own in np.geomspace(low, high, 20 * _STEPS)]
    else:
        decimals = -math.floor(math.log10((high - low) / _STEPS) + 1e-9)
        inner = np.linspace(low, high, 20 * _STEPS).round(decimals).tolist()
    kind = round if whole else float
    return sorted({kind(own) + 0 for own in (low, *inner, high) if low <= own <= high})
