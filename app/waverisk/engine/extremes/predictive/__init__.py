"""The lifetime maximum when the climate is uncertain."""
