"""Estimators of a distribution's parameters, each for a batch of samples."""
