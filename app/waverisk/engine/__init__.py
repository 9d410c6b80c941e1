"""Pure, stateless numerics on numpy and scipy."""
