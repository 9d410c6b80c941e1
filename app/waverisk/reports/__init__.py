"""Plots, tables and the HTML report, drawn from results alone."""
