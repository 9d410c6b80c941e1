"""The calculations under /joint."""
