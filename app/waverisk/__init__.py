"""Design wave heights, encounter probability and structural reliability."""

__version__ = "0.1.0"
