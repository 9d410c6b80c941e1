"""The calculations under /sea-state."""
