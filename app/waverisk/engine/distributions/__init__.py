"""Probability distributions, one family a file, for fitting and reliability alike."""
