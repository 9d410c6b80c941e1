"""Tides, skew surges and still-water levels."""
