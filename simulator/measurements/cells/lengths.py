"""Units as files spell them, in a header or a cell."""

import re

from simulator import units
from simulator.arrays import Floats

MICROMETRES = units.MICROMETRES | {"nm": 0.001, "mil": 25.4, "cm": 1e4, "m": 1e6}

_SPELLINGS = {
    "mm": r"mm|мм|毫米|millimet(?:er|re)s?",
    # U+FFFD and "?" are what an earlier, careless conversion leaves of µ.
    "um": r"[uµμ\ufffd?]m|Âµm|[µμ]|мкм|微米|microns?|mi[ck]romet(?:er|re)s?",
    "in": r"in\.?|inch(?:es)?|zoll|\"|″|”",
    "nm": r"nm",
    "mil": r"mils?|thou",
    "cm": r"cm|см|centimet(?:er|re)s?",
    "m": r"m|met(?:er|re)s?",
}
_PATTERNS = {unit: re.compile(pattern, re.IGNORECASE) for unit, pattern in _SPELLINGS.items()}
_NOT_LENGTHS = re.compile(r"°[CF]?|deg|rad|[mk]?g|k?N|Nm|%|m?s|bar|[kM]?Pa|HRC|V|mm[²³23]")
_BRACKETED = re.compile(r"(.*?)[\s_,/]*[\[({]\s*(?:in\s+)?([^\[\](){}]+?)\s*[\])}]", re.DOTALL)
_TRAILING = re.compile(r"(.*?\S)(?:\s+in\s+|\s*[,/]\s*|[\s_.-]+)([^\s_,/.-]+)", re.DOTALL)
_LONGEST_LABEL = 200


def length_unit(text: str) -> str | None:
    """The short name of the length unit that `text` spells, if it spells one."""
    text = text.strip()
    if text == "Nm":  # a torque
        return None
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(text)), None)


def any_unit(text: str) -> str | None:
    """The unit of a cell that holds nothing else, such as "[mm]" or "°C"."""
    text = text.strip("[](){} ")
    return length_unit(text) or (text if _NOT_LENGTHS.fullmatch(text) else None)


def split_unit(label: str) -> tuple[str, str | None]:
    """A column's label as its name and its unit: "Bore (µm)" is ("Bore", "um")."""
    label = " ".join(label[:_LONGEST_LABEL].split())
    if (match := _BRACKETED.fullmatch(label)) and (unit := any_unit(match[2])):
        return match[1] or label, unit
    # Without brackets, "dia_in" is as likely an inner diameter, and "gauge M" a gauge.
    match = _TRAILING.fullmatch(label)
    if match and match[2].lower() not in ("in", "m") and (unit := length_unit(match[2])):
        return match[1], unit
    return label, None


def convert(values: Floats, unit: str, to_unit: str) -> Floats:
    """Lengths in another unit, without the noise of binary floating point."""
    if to_unit in units.MICROMETRES:
        return units.from_um(values * MICROMETRES[unit], to_unit)
    return values * MICROMETRES[unit] / MICROMETRES[to_unit]
