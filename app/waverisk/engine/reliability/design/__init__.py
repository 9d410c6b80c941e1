"""The size, or the safety factors, that meet a target probability."""
