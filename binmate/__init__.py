"""Simulate and plan selective assembly.

    >>> import binmate
    >>> binmate.plan("gearbox", settings={"matching.method": "exact"}).guaranteed_range
    9.5

Only the names in `__all__` are public. They are loaded on first use, so that the command line
can answer `--help` without loading NumPy.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from binmate._exports import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "Assembly",
    "BatchView",
    "BinmateError",
    "Binning",
    "Compare",
    "CompareResult",
    "Component",
    "Costs",
    "Feature",
    "Fit",
    "FitResult",
    "GradedComponent",
    "Group",
    "InputError",
    "Matching",
    "PlanResult",
    "Run",
    "RunError",
    "RunResult",
    "Scenario",
    "StockView",
    "__version__",
    "compare",
    "copy_example",
    "event_log",
    "examples",
    "fit",
    "load",
    "plan",
    "read_results",
    "register_method",
    "report",
    "run",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'binmate' has no attribute {name!r}")
    from binmate._siblings import own_packages

    with own_packages():
        from binmate import _exports
    globals().update({public: getattr(_exports, public) for public in __all__})
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
