"""Waves and water levels from offshore to the toe, with one module for each publication."""
