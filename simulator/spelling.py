"""Values spelled as a user would type them: in a scenario, or on a command line."""

import json
import re
import shlex
import sys
from collections.abc import Mapping
from typing import Any


def toml_value(value: Any) -> str:
    """TOML on one line, which TOML writers do not offer."""
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(key)} = {toml_value(inner)}" for key, inner in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, float):
        return repr(float(value))
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def shell_word(text: str) -> str:
    """One argument of a command, in quotes if it needs them."""
    if re.fullmatch(r"[\w.:=/+-]+", text):
        return text
    # Double quotes are the only kind that every shell knows.
    if sys.platform == "win32" or not re.search(r'["$`\\!]', text):
        return '"' + text.replace('"', '""') + '"'
    return shlex.quote(text)
