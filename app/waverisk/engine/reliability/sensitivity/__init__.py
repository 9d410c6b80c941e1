"""How much each variable adds to the variance of an output."""
