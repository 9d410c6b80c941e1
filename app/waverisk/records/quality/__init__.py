"""Which values can be trusted, and an account of the others."""
