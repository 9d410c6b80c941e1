"""The calculations under /breakwater."""
