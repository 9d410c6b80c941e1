"""Boundary conditions at the coast, and the design of a rubble-mound breakwater."""
