"""The calculations under /hurricane."""
