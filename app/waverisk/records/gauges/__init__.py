"""Tide gauges: files in, a clean series of water levels with its tide out."""
