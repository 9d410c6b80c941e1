"""The libraries that only some formats need."""

import importlib
from typing import Any

from waverisk.records.formats.uploads import refusal


def library(module: str, extra: str, what: str) -> Any:
    """The module, which the optional `extra` installs to read `what`."""
    try:
        return importlib.import_module(module)
    except (ImportError, OSError, RuntimeError):  # the last two where a binary does not load
        raise refusal(
            f"This is {what}, which needs the extra `{extra}`. In the folder of waverisk's source, run "
            f'pip install ".[{extra}]", or save the record as CSV or NetCDF.',
            "unknown_format",
        ) from None
