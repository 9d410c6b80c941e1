"""A whole design basis for one site."""
