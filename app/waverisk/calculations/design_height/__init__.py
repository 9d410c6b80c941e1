"""The calculations under /design-height."""
