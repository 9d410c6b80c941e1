"""The calculations under /encounter."""
