"""Design wave heights, encounter probability and structural reliability.

The names in `__all__` are the library. The modules beneath are private, and may change in any release.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "ResultWarning",
    "calculate",
    "design_height",
    "encounter",
    "fit",
    "form",
    "monte_carlo",
    "report",
    "storm_peaks",
    "study",
]

if TYPE_CHECKING:
    from waverisk._library import (
        ResultWarning,
        calculate,
        design_height,
        encounter,
        fit,
        form,
        monte_carlo,
        report,
        storm_peaks,
        study,
    )
    from waverisk.engine.errors import InputError
else:
    # Loaded on first use: every worker and file reader imports this package, and needs little of it.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'waverisk' has no attribute {name!r}")
        return getattr(importlib.import_module("waverisk._library"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
