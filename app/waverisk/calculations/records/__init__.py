"""The calculations under /records."""
