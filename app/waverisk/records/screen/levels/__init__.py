"""The screen of a tide gauge."""
