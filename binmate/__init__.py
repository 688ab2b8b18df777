"""Simulate and plan selective assembly.

    >>> import binmate
    >>> binmate.plan("gearbox", settings={"matching.method": "exact"}).guaranteed_range
    9.5

Only the names in `__all__` are public. Each is loaded on first use, with only what it needs.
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
    "NewScenario",
    "OptimizeResult",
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
    "new",
    "optimize",
    "plan",
    "read_results",
    "register_method",
    "report",
    "run",
    "scenario_schema",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'binmate' has no attribute {name!r}")
    from binmate._lookup import look_up

    globals()[name] = look_up(name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
