"""Scatter diagrams from tables of counts."""
