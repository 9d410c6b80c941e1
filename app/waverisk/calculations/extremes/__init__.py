"""Fits, their diagnostics, design heights and whole studies."""
