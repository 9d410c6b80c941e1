"""The calculations under /sea-state/scatter."""
