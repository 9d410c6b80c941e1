"""Reliability of a limit state: the model, FORM, Monte Carlo and design to a target."""
