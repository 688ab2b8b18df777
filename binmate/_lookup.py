"""Loading one public name, and only what that name needs."""

import ast
import importlib.util
from functools import cache
from pathlib import Path
from typing import Any

_HERE = Path(__file__).resolve().parent


def look_up(name: str) -> Any:
    # Unlike `analysis`, this name cannot be shared with a user's file: workers import it.
    spec = importlib.util.find_spec("simulator")
    if spec and spec.origin and Path(spec.origin).resolve().parent != _HERE.parent / "simulator":
        raise ImportError(f"{spec.origin} hides binmate's own package `simulator`. Rename it.")
    from simulator.deferred import load

    return getattr(load(_homes()[name]), name)


@cache
def _homes() -> dict[str, str]:
    """`_exports.py` is read and not run: to run it would load everything."""
    lines = ast.parse((_HERE / "_exports.py").read_bytes()).body
    imports = [line for line in lines if isinstance(line, ast.ImportFrom)]
    return {name.name: str(line.module) for line in imports for name in line.names}
