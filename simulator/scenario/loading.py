"""Reading a scenario file."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from simulator.ceilings import MAX_FILE_BYTES
from simulator.errors import InputError
from simulator.measurements.decoding import open_text
from simulator.scenario import keys
from simulator.scenario.messages import explained
from simulator.scenario.schema import Scenario, build

# Slips that TOML's own message does not explain, by what the faulty line holds.
_HINTS = (
    (r"^```", "Delete the lines of backticks, which only frame an example."),
    (r"[“”‘’„]", 'Use straight quotes ("), not curly ones.'),
    (r'"[^"]*\\', "Write a path with forward slashes, or within single quotes."),
    (r"[−–]", "Use a plain hyphen (-) as the minus sign."),
    (r"[\u00a0\u202f\u200b]", "The line holds a no-break or invisible space; type a plain one."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point."),
    (r"[=\[,]\s*-?\.\d", "Write a 0 before the decimal point."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in small letters."),
    (r"=\s*[^\W\d]", "Put text in quotes."),
)


def load_file(path: Path, settings: Mapping[str, Any], label: str) -> Scenario:
    """The scenario in a TOML file, with `settings` applied. `label` names it in messages."""
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{label}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{label}: cannot be read: {error.strerror}.") from None
    text = open_text(content, label)
    with explained(label):
        data = {"name": path.stem, **_parse(text.whole())}
        keys.apply(data, settings)
    guess = (
        f"{path.name}: is not UTF-8. Took the encoding to be {text.encoding}; if names look "
        "wrong, save it as UTF-8."
    )
    return build(data, path.absolute(), label, (guess,) if text.guessed else ())


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("not valid TOML: its brackets are nested too deep.") from None
    except ValueError as error:
        message = f"not valid TOML: {error}."
        if place := re.search(r"at line (\d+)", message):
            line = text.split("\n")[int(place[1]) - 1].strip()
            hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "")
            message += f" {hint}\n    {line[:200]}"
        raise InputError(message) from None
