"""Importing binmate's own `analysis` package when the user has an `analysis.py` as well."""

import importlib.util
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent  # holds binmate, analysis, simulator and scenarios

_set_aside: dict[str, ModuleType] = {}  # binmate's modules, while the name is the user's
_swapping = threading.RLock()


@contextmanager
def own_analysis() -> Iterator[None]:
    """Within this, `analysis` is binmate's; afterwards the name is the user's again.

    That works because whatever binmate imports later on, it imports through `deferred`.
    """
    with _swapping:
        home = ROOT / "analysis" / "__init__.py"
        found = importlib.util.find_spec("analysis")
        if found and found.origin and Path(found.origin).resolve() == home:
            yield
            return
        theirs = _remove()
        spec = importlib.util.spec_from_file_location("analysis", home)
        assert spec is not None
        sys.modules.update(_set_aside or {"analysis": importlib.util.module_from_spec(spec)})
        try:
            yield
        finally:
            _set_aside.update(_remove())
            sys.modules.update(theirs)


def _remove() -> dict[str, ModuleType]:
    names = [name for name in sys.modules if name.partition(".")[0] == "analysis"]
    return {name: sys.modules.pop(name) for name in names}
