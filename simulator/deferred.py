"""Modules that are loaded on first use, so that a command starts without what it does not need.

    stats = Deferred("scipy.stats")

Where the types matter, show the checker the real module. Annotations that name it are quoted.

    if TYPE_CHECKING:
        from analysis.report.figures import gallery
    else:
        gallery = Deferred("analysis.report.figures.gallery")
"""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from simulator.siblings import own_analysis


@cache
def load(module: str) -> ModuleType:
    if module.partition(".")[0] not in ("analysis", "binmate"):
        return import_module(module)
    with own_analysis():
        return import_module(module)


@dataclass(frozen=True)
class Deferred:
    """Stands for a module until one of its names is asked for."""

    _module: str

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):  # pickle, doctest and debuggers probe for these
            raise AttributeError(name)
        return getattr(load(self._module), name)


@dataclass(frozen=True)
class DeferredFunction:
    """Stands for a function until it is called. It can be sent to a worker."""

    module: str
    name: str

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return getattr(load(self.module), self.name)(*arguments, **keywords)
