"""How far a warning puts a number in doubt."""

from typing import Literal

Severity = Literal["critical", "caution", "note"]  # worst first
