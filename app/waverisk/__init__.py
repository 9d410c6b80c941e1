"""Design wave heights, encounter probability and structural reliability.

The names in `__all__` are the library. The modules beneath are private, and may change in any release.
"""

import importlib

__version__ = "0.3.0"
__all__ = [
    "InputError",
    "ResultWarning",
    "breakwater_study",
    "calculate",
    "design_basis",
    "design_height",
    "encounter",
    "fit",
    "form",
    "monte_carlo",
    "report",
    "storm_peaks",
    "study",
]


def __getattr__(name: str) -> object:
    """Loaded on first use: every worker and file reader imports this package, and needs little of it."""
    if name not in __all__:
        raise AttributeError(f"module 'waverisk' has no attribute {name!r}")
    return getattr(importlib.import_module("waverisk._library.functions"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
