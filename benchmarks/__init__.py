"""Speed beside a peer in the same run, and the simulations behind the validation tables."""
