"""Importing binmate's own `analysis` package when the user has an `analysis.py` as well."""

import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent  # holds binmate, analysis, simulator and scenarios


@contextmanager
def own_packages() -> Iterator[None]:
    """Within this, `analysis` is binmate's; afterwards the name is the user's again.

    That works because nothing in binmate imports from `analysis` later on. `simulator` cannot be
    treated so, since worker processes import it by name.
    """
    if (other := _rival("simulator")) is not None:
        raise ImportError(f"{other} hides binmate's own package `simulator`. Rename it.")
    if _rival("analysis") is None:
        yield
        return
    theirs = _remove("analysis")
    spec = importlib.util.spec_from_file_location("analysis", ROOT / "analysis" / "__init__.py")
    assert spec is not None
    sys.modules["analysis"] = importlib.util.module_from_spec(spec)
    try:
        yield
    finally:
        _remove("analysis")
        sys.modules.update(theirs)


def _rival(package: str) -> str | None:
    """The file that `import package` would give, if it is not binmate's."""
    spec = importlib.util.find_spec(package)
    origin = spec.origin if spec else None
    return origin if origin and Path(origin).resolve().parent != ROOT / package else None


def _remove(package: str) -> dict[str, ModuleType]:
    names = [name for name in sys.modules if name.partition(".")[0] == package]
    return {name: sys.modules.pop(name) for name in names}
