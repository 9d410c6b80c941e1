"""The screen of a wave record."""
