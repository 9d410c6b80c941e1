"""The calculations under /fits."""
