"""FORM and SORM: the design points of a limit state."""
