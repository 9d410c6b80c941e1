"""Reliability of a limit state: expressions, models, FORM and samplers."""
